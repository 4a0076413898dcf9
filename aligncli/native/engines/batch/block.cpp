#include "engines/batch/block.hpp"

#include <cmath>

#include "engines/batch/band.hpp"
#include "engines/batch/lanes.hpp"
#include "engines/batch/tiles.hpp"
#include "engines/seeds/kmer_bound.hpp"

namespace align {
namespace {

// Longer sequences, and vectors that would be emptier, are faster one pair at a time.
constexpr Index kLongestLane = 8192;
constexpr double kLeastFill = 0.25;
constexpr double kGeneralSlowdown = 5;  // of a pair on its own, against an affine cost
constexpr double kTableSlowdown = 20;   // the same, if its ends are not all fixed
constexpr size_t kFewestBanded = 2;
constexpr double kWorthBounding = 1e5;  // cells, from which a pass that only tests a score is quicker than the optimum

struct Task {
    Index row;
    int64_t reference;
    int strand;
    LaneScore found{};
    Method method = Method::Wavefront;
    std::optional<Path> path{};  // if a band has found it
    KmerBound::Ceiling ceiling{-kUnreachable, 0};
    Score needed = kUnreachable;  // a lower score does not matter

    bool scored() const { return found.score != kUnreachable; }
};

class BlockAligner {
public:
    BlockAligner(const AffineModel& model, const Block& block, Job& job, double& cells)
        : model_(model), block_(block), job_(job), cells_(cells), strands_(int(block.strands.size())) {
        if (block.general) general_.emplace(*block.general);
        tasks_.reserve(block.rows.size() * strands_);
        for (Index row = 0; row < Index(block.rows.size()); ++row) {
            for (int64_t i = block.rows[row].start; i < block.rows[row].stop; i += block.rows[row].step) {
                for (int strand = 0; strand < strands_; ++strand) tasks_.push_back({row, i, strand});
            }
        }
        // The side with more sequences fills the lanes, unless a free overhang makes a window of the other.
        const size_t queries = block.rows.size() * strands_;
        const bool full = queries >= size_t(model.kernels->vector_bytes);
        share_queries_ = tasks_.size() >= queries * queries && !(full && windows());
    }

    std::vector<Hit> align() {
        const bool filters = block_.filter || block_.floor > kUnreachable;
        std::vector<Task*> tasks;
        if (strands_ > 1) {
            score_strands(block_.trace && !filters);
        } else {
            for (Task& task : tasks_) tasks.push_back(&task);
            filters || !block_.trace ? score(tasks) : find_windows(tasks);
        }
        if (strands_ > 1 || filters) tasks = chosen();
        if (block_.trace) trace_together(tasks);

        std::vector<Hit> hits;
        hits.reserve(tasks.size());
        for (Task* task : tasks) {
            Path path = block_.trace ? std::move(trace(*task)) : Path(task->found.score, 0, 0);
            hits.push_back({task->row, task->reference, task->strand, std::move(path), task->method});
            if (strands_ > 1) hits.back().other_strand = task[task->strand ? -1 : 1].found.score;
        }
        return hits;
    }

private:
    Sequence a(const Task& task) const { return block_.references[task.reference]; }
    Sequence b(const Task& task) const { return block_.strands[task.strand][task.row]; }
    Sequence in_lane(const Task& task) const { return share_queries_ ? a(task) : b(task); }
    int64_t shared(const Task& task) const {
        return share_queries_ ? task.row * strands_ + task.strand : task.reference;
    }

    // Whether a lane's score also tells which part of A is worth tracing.
    bool windows() const {
        const Ends ends = model_.ends;
        return block_.trace && ends.a_start && ends.a_end && !ends.b_start && !ends.b_end;
    }

    // The likelier strand of each pair comes first. Its score, or the floor, usually dismisses the other.
    // If `all_traced`, a strand that is far likelier is traced at once, which gives its score too.
    void score_strands(bool all_traced) {
        find_ceilings();
        const auto likelier = [&](size_t pair) {
            return pair + (tasks_[pair + 1].ceiling.lacking < tasks_[pair].ceiling.lacking);
        };
        std::vector<Task*> plain, doubtful, rivals;
        for (size_t pair = 0; pair < tasks_.size(); pair += 2) {
            Task &first = tasks_[likelier(pair)], &second = tasks_[likelier(pair) ^ 1];
            const bool clear = all_traced && 3 * first.ceiling.lacking < 2 * second.ceiling.lacking;
            if (!dismissed(first, floor())) (clear ? plain : doubtful).push_back(&first);
        }
        find_windows(plain);
        trace_together(plain);
        for (Task* task : plain) task->found.score = trace(*task).score;
        score(doubtful);

        for (size_t pair = 0; pair < tasks_.size(); pair += 2) {
            Task &first = tasks_[likelier(pair)], &second = tasks_[likelier(pair) ^ 1];
            if (!dismissed(second, std::max(floor(), first.found.score - tied()))) rivals.push_back(&second);
        }
        score(rivals);
    }

    // Each reference is indexed once. The bound says little of a query that is much longer than it.
    void find_ceilings() {
        std::vector<Task*> order;
        Index longest = 0, longest_b = 0;
        for (Task& task : tasks_) {
            if (b(task).size == 0 || b(task).size > 2 * a(task).size) continue;
            order.push_back(&task);
            longest_b = std::max(longest_b, b(task).size);
            longest = std::max({longest, longest_b, a(task).size});
        }
        const auto before = [](const Task* x, const Task* y) { return x->reference < y->reference; };
        if (!std::is_sorted(order.begin(), order.end(), before)) std::sort(order.begin(), order.end(), before);

        Score cheapest = least_inner_gap(1);
        if (exact()) cheapest = longest ? exact()->gap(1) : 0;
        for (Index k = 2; exact() && k <= longest; ++k) cheapest = std::min(cheapest, exact()->gap(k));
        const Ends ends = model_.ends;
        const bool b_may_hang = ends.stop_anywhere() || ends.b_start || ends.b_end || model_.priced_ends;
        KmerBound bound(
            matrix(), [this](Index k) { return gap(k); }, cheapest, b_may_hang);
        for (size_t k = 0; k < order.size(); ++k) {
            if (k == 0 || before(order[k - 1], order[k])) bound.index(a(*order[k]), longest_b, job_.memory / 2);
            order[k]->ceiling = bound.ceiling(b(*order[k]));
            job_.tick(b(*order[k]).size);
        }
    }

    // Whether its ceiling is below the score that it needs. If so, the ceiling stands for its score.
    bool dismissed(Task& task, Score needed) const {
        task.needed = needed;
        if (task.ceiling.score < needed) task.found.score = task.ceiling.score;
        return task.ceiling.score < needed;
    }

    void score(const std::vector<Task*>& tasks) {
        if (!block_.general) score_in_lanes(tasks);
        align_close_pairs(tasks, false);
        align_other_short_pairs(tasks, false);
        score_the_rest(tasks);
    }

    void find_windows(const std::vector<Task*>& tasks) {
        if (!block_.general && windows() && !share_queries_) score_in_lanes(tasks);
    }

    // Traces the tasks that bands or tiles can take.
    void trace_together(const std::vector<Task*>& tasks) {
        align_close_pairs(tasks, true);
        if (!block_.general && suits_tiles(model_)) trace_in_tiles(tasks);
        align_other_short_pairs(tasks, true);
    }

    void score_in_lanes(const std::vector<Task*>& tasks) {
        if (model_.sides || model_.ends.extend) return;
        std::vector<Task*> order;
        for (Task* task : tasks) {
            if (in_lane(*task).size > 0 && in_lane(*task).size <= kLongestLane) order.push_back(task);
        }
        const auto key = [&](const Task* task) { return std::pair(shared(*task), -in_lane(*task).size); };
        std::sort(order.begin(), order.end(), [&](const Task* x, const Task* y) { return key(x) < key(y); });
        for (auto first = order.begin(), last = first; first != order.end(); first = last) {
            last = std::find_if(first, order.end(), [&](const Task* task) { return shared(*task) != shared(**first); });
            if (last - first >= kLeastFill * model_.kernels->vector_bytes) score_group({first, last});
        }
    }

    // Scores tasks that share one sequence. They are sorted by the length of their other one, the longest first.
    void score_group(const std::vector<Task*>& group) {
        const uint32_t codes = share_queries_ ? block_.reference_codes : block_.query_codes;
        const Sequence common = share_queries_ ? b(*group[0]) : a(*group[0]);
        LaneScorer scorer(model_, common, codes, share_queries_, job_);
        const size_t lanes = model_.kernels->vector_bytes;
        std::vector<Sequence> others;
        for (size_t first = 0; scorer.usable() && first < group.size();) {
            others.clear();
            double letters = 0;
            for (size_t k = first; k < (model_.ends.local ? group.size() : std::min(first + lanes, group.size()));
                 ++k) {
                letters += others.emplace_back(in_lane(*group[k])).size;
            }
            if (!model_.ends.local && letters < kLeastFill * lanes * others[0].size) {
                ++first;
                continue;
            }
            for (const LaneScore& found : scorer.score(others, block_.floor, job_)) {
                Task& task = *group[first++];
                task.found = share_queries_ ? LaneScore{found.score} : found;
                task.method = Method::Lanes;
            }
            cells_ += letters * common.size;
        }
    }

    // Returns the tasks that are still to be traced or, without `trace`, to be scored, and the longest of their
    // lengths.
    std::pair<std::vector<BandedPair>, Index> short_pairs(const std::vector<Task*>& tasks, bool trace) const {
        std::vector<BandedPair> pairs;
        pairs.reserve(tasks.size());
        Index longest = 0;
        for (Task* task : tasks) {
            if (task->path || (task->scored() && !(trace && task->method == Method::Lanes))) continue;
            const Index size = std::max(a(*task).size, b(*task).size);
            if (!a(*task).size || !b(*task).size || size > BandCosts::kLongest) continue;
            const Score needed = trace ? kUnreachable : std::max(task->needed, floor());
            pairs.push_back({a(*task), b(*task), &task->path, needed, &task->found.score});
            longest = std::max(longest, size);
        }
        return {std::move(pairs), longest};
    }

    void note_bands(const std::vector<Task*>& tasks) const {
        for (Task* task : tasks) {
            if (task->path && !task->scored()) task->found.score = task->path->score;
            if (task->path && task->method != Method::Bounded) task->method = Method::Band;
        }
    }

    // Aligns in 8-bit bands the pairs that those can prove.
    void align_close_pairs(const std::vector<Task*>& tasks, bool trace) {
        if (model_.ends.stop_anywhere() || model_.sides) return;
        auto [pairs, longest] = short_pairs(tasks, trace);
        std::vector<Score> gaps(longest + 1);
        for (Index k = 1; k <= longest; ++k) gaps[k] = gap(k);
        const BandCosts costs(matrix(), std::move(gaps), tolerance(), model_.ends);
        if (!costs.usable()) return;
        if (!costs.serves(block_.reference_codes | block_.query_codes)) {
            const auto rare = [&](const BandedPair& x) { return !costs.serves(letters_of(x.a) | letters_of(x.b)); };
            pairs.erase(std::remove_if(pairs.begin(), pairs.end(), rare), pairs.end());
        }
        align_in_bands(costs, *model_.kernels, pairs, slowdown(), job_, cells_);
        note_bands(tasks);
    }

    // Aligns in 16-bit bands what the quicker methods have left.
    void align_other_short_pairs(const std::vector<Task*>& tasks, bool trace) {
        std::vector<Task*> open;
        std::copy_if(tasks.begin(), tasks.end(), std::back_inserter(open), [](Task* task) { return !task->path; });
        const auto [pairs, longest] = short_pairs(open, trace);
        if (pairs.size() < kFewestBanded) return;
        const auto cost = [this](Move move, ScoreBandCosts::Place place, Index length) {
            if (!model_.sides) return gap(length);
            const AffineSide& side = (*model_.sides)[move == Move::Insert];
            return std::array{side.inner, side.start, side.end}[place].cost(length);
        };
        const ScoreBandCosts costs(matrix(), block_.reference_codes | block_.query_codes, cost, longest, tolerance(),
                                   model_.ends);
        if (!costs.usable()) return;
        const double alone = exact() && !is_global() ? kTableSlowdown : slowdown();
        align_in_bands(costs, *model_.kernels, pairs, alone, job_, cells_);
        note_bands(open);
    }

    void trace_in_tiles(const std::vector<Task*>& tasks) {
        std::vector<Task*> waiting;
        std::vector<TiledPair> pairs;
        for (Task* task : tasks) {
            if (task->path) continue;
            waiting.push_back(task);
            pairs.push_back({share_queries_ ? b(*task) : a(*task), in_lane(*task), &task->path});
        }
        align_in_tiles(model_, pairs, share_queries_, job_, cells_);
        for (Task* task : waiting) {
            if (task->path) task->method = Method::Lanes;
        }
    }

    Path solve(Task& task, Sequence rows, bool trace) {
        job_.tick(2000);
        task.method = Method::Bounded;
        if (std::optional<Path> path = block_.split ? block_.split(rows, b(task)) : std::nullopt) return *path;
        if (general_ && is_global()) return general_->align(rows, b(task), job_, cells_);
        if (general_) {
            cells_ += double(rows.size) * b(task).size;
            return block_.general->otherwise(rows, b(task), job_);
        }
        Effort effort;
        Path path = optimal_path(model_, rows, b(task), trace, job_, effort);
        cells_ += effort.cells;
        task.method = method_of(effort);
        return path;
    }

    // Under a general cost the path comes almost free with the score.
    void score_the_rest(const std::vector<Task*>& tasks) {
        for (Task* task : tasks) {
            if (task->scored()) continue;
            if (tests_floor()) task->needed = std::max(task->needed, floor());
            if (falls_short(*task)) {
                task->found.score = task->needed - 1;
                continue;
            }
            const bool trace = block_.general && block_.trace;
            Path path = solve(*task, a(*task), trace);
            task->found.score = path.score;
            if (trace) task->path = std::move(path);
        }
    }

    // Whether a pair's optimum takes so long that a pass should first test it against the floor.
    bool tests_floor() const { return exact() && !is_global(); }

    // Whether a pass under the affine cost, or under the general cost's bound, shows that it lacks the score it needs.
    bool falls_short(const Task& task) {
        const double cells = double(a(task).size) * b(task).size;
        const Score untested = tests_floor() ? kUnreachable / 4 : std::max(floor(), kUnreachable / 4);
        if (task.needed <= untested || cells < (exact() ? 1 : kWorthBounding)) return false;
        const BoundedModel* const general = block_.general;
        const __int128 scaled =
            general ? __int128(task.needed - kMostTiedSteps * tolerance()) * general->up / general->down - 1
                    : task.needed;
        if (scaled <= kUnreachable / 4) return false;
        const auto table = AffineTable::of(general ? *general->bound : model_, a(task), b(task), true, job_);
        const bool reaches = table->reaches(Score(scaled), job_);
        cells_ += table->effort().cells;
        return !reaches;
    }

    const GeneralModel* exact() const { return block_.general ? block_.general->exact : nullptr; }
    const Matrix& matrix() const { return exact() ? exact()->matrix : model_.matrix; }
    Score gap(Index length) const { return exact() ? exact()->gap(length) : least_inner_gap(length); }
    Score least_inner_gap(Index length) const {
        if (!model_.sides) return model_.gap(length);
        return std::min((*model_.sides)[0].inner.cost(length), (*model_.sides)[1].inner.cost(length));
    }
    double slowdown() const { return exact() && !block_.segments ? kGeneralSlowdown : 1; }
    bool is_global() const { return !model_.ends.stop_anywhere() && !model_.ends.any_free(); }
    Score tolerance() const { return exact() ? exact()->tolerance : 0; }

    // Where costs were rounded, two strands within `tied` of each other are equal, and the floor allows for printing.
    Score tied() const { return tolerance() ? block_.unit / 1'000'000'000 : 0; }
    Score floor() const { return block_.floor - (tolerance() ? block_.unit / 2'000'000 : 0); }

    // Where costs were rounded, scores count as they print.
    long double merit(Score score) const {
        const long double value = static_cast<long double>(score) / block_.unit;
        return tolerance() ? std::nearbyint(value * 1e6L) / 1e6L : value;
    }

    std::vector<Task*> chosen() {
        std::vector<Task*> kept;
        std::vector<TopKFilter::Entry> entries;
        for (auto pair = tasks_.begin(); pair != tasks_.end(); pair += strands_) {
            Task& task = pair[pair[strands_ - 1].found.score > pair[0].found.score + tied()];
            if (task.found.score < floor()) continue;
            kept.push_back(&task);
            if (block_.filter)
                entries.push_back({merit(task.found.score), block_.rows[task.row].number, task.reference});
        }
        if (!block_.filter) return kept;
        const std::vector<bool> among_best = block_.filter->sift(entries);
        std::vector<Task*> best;
        for (size_t k = 0; k < kept.size(); ++k) {
            if (among_best[k]) best.push_back(kept[k]);
        }
        return best;
    }

    Path& trace(Task& task) {
        if (!task.path) {
            const Span rows = task.found.rows.within({0, a(task).size});
            task.path = solve(task, {a(task).codes + rows.first, rows.last - rows.first}, true);
            task.path->a_start += rows.first;
            task.path->a_end += rows.first;
        }
        ensure(!task.scored() || task.path->score == task.found.score, "two kernels disagree");
        return *task.path;
    }

    const AffineModel& model_;
    const Block& block_;
    Job& job_;
    double& cells_;
    const int strands_;
    std::vector<Task> tasks_;  // the strands of a pair lie side by side
    bool share_queries_;
    std::optional<BoundedAligner> general_;
};

}  // namespace

std::vector<Hit> align_block(const AffineModel& model, const Block& block, Job& job, double& cells) {
    return BlockAligner(model, block, job, cells).align();
}

}  // namespace align

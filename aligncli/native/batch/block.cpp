#include "batch/block.hpp"

#include <cmath>

#include "batch/band.hpp"
#include "batch/lanes.hpp"
#include "batch/tiles.hpp"

namespace align {
namespace {

// Longer sequences, and vectors that would be emptier, are faster one pair at a time.
constexpr Index kLongestLane = 8192;
constexpr double kLeastFill = 0.25;
constexpr double kGeneralSlowdown = 5;  // of a pair on its own, against an affine cost

struct Task {
    Index row;
    int64_t reference;
    int strand;
    LaneScore found{};
    Method method = Method::Wavefront;
    std::optional<Path> path{};  // if a band has found it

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
        const bool chooses = block_.sieve || block_.floor > kUnreachable || strands_ > 1;
        const bool scores_first = chooses || !block_.trace;
        std::vector<Task*> tasks;
        for (Task& task : tasks_) tasks.push_back(&task);
        if (!block_.general && (scores_first || (windows() && !share_queries_))) score_in_lanes();
        if (scores_first) {
            align_close_pairs(tasks, false);
            score_the_rest();
            tasks = chosen();
        }
        if (block_.trace) align_close_pairs(tasks, true);
        if (block_.trace && !block_.general && suits_tiles(model_)) trace_in_tiles(tasks);

        std::vector<Hit> hits;
        hits.reserve(tasks.size());
        for (Task* task : tasks) {
            Path path = block_.trace ? trace(*task) : Path(task->found.score, 0, 0);
            hits.push_back({task->row, task->reference, task->strand, std::move(path), task->method});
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

    void score_in_lanes() {
        std::vector<Task*> order;
        for (Task& task : tasks_) {
            if (in_lane(task).size > 0 && in_lane(task).size <= kLongestLane) order.push_back(&task);
        }
        const auto key = [&](const Task* task) { return std::pair(shared(*task), -in_lane(*task).size); };
        std::sort(order.begin(), order.end(), [&](const Task* x, const Task* y) { return key(x) < key(y); });
        for (auto first = order.begin(), last = first; first != order.end(); first = last) {
            last = std::find_if(first, order.end(), [&](const Task* task) { return shared(*task) != shared(**first); });
            if (last - first >= kLeastFill * model_.kernels->vector_bytes) score_group({first, last});
        }
    }

    // These share a sequence, and the longest of their others comes first.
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

    // Bands take those that are still to be traced, or else to be scored.
    void align_close_pairs(const std::vector<Task*>& tasks, bool trace) {
        const Ends ends = model_.ends;
        if (ends.local || ends.a_start || ends.a_end || ends.b_start || ends.b_end) return;
        std::vector<BandedPair> pairs;
        Index longest = 0;
        for (Task* task : tasks) {
            const Index size = std::max(a(*task).size, b(*task).size);
            const bool tried = task->scored() && !(trace && task->method == Method::Lanes);
            if (tried || !a(*task).size || !b(*task).size || size > BandCosts::kLongest) continue;
            pairs.push_back({a(*task), b(*task), &task->path});
            longest = std::max(longest, size);
        }
        const GeneralModel* const exact = block_.general ? block_.general->exact : nullptr;
        std::vector<Score> gaps(longest + 1);
        for (Index k = 1; k <= longest; ++k) gaps[k] = exact ? exact->gap(k) : model_.gap(k);
        const BandCosts costs(exact ? exact->matrix : model_.matrix, std::move(gaps), tolerance());
        if (!costs.usable()) return;
        if (!costs.serves(block_.reference_codes | block_.query_codes)) {
            const auto rare = [&](const BandedPair& x) { return !costs.serves(letters_of(x.a) | letters_of(x.b)); };
            pairs.erase(std::remove_if(pairs.begin(), pairs.end(), rare), pairs.end());
        }
        align_in_bands(costs, *model_.kernels, pairs, exact ? kGeneralSlowdown : 1, job_, cells_);
        for (Task* task : tasks) {
            if (task->path && !task->scored()) task->found.score = task->path->score;
            if (task->path && task->method != Method::Bounded) task->method = Method::Band;
        }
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
        if (general_) return general_->align(rows, b(task), job_, cells_);
        Effort effort;
        Path path = optimal_path(model_, rows, b(task), trace, job_, effort);
        cells_ += effort.cells;
        task.method = method_of(effort);
        return path;
    }

    // Under a general cost the path comes almost free with the score.
    void score_the_rest() {
        for (Task& task : tasks_) {
            if (task.scored()) continue;
            const bool trace = block_.general && block_.trace;
            Path path = solve(task, a(task), trace);
            task.found.score = path.score;
            if (trace) task.path = std::move(path);
        }
    }

    Score tolerance() const { return block_.general ? block_.general->exact->tolerance : 0; }

    // Where costs were rounded, scores count as they print.
    long double merit(Score score) const {
        const long double value = static_cast<long double>(score) / block_.unit;
        return tolerance() ? std::nearbyint(value * 1e6L) / 1e6L : value;
    }

    std::vector<Task*> chosen() {
        const Score tied = tolerance() ? block_.unit / 1'000'000'000 : 0;
        const Score floor = block_.floor - (tolerance() ? block_.unit / 2'000'000 : 0);
        std::vector<Task*> kept;
        std::vector<Sieve::Entry> entries;
        for (auto pair = tasks_.begin(); pair != tasks_.end(); pair += strands_) {
            Task& task = pair[pair[strands_ - 1].found.score > pair[0].found.score + tied];
            if (task.found.score < floor) continue;
            kept.push_back(&task);
            if (block_.sieve)
                entries.push_back({merit(task.found.score), block_.rows[task.row].number, task.reference});
        }
        if (!block_.sieve) return kept;
        const std::vector<bool> among_best = block_.sieve->sift(entries);
        std::vector<Task*> best;
        for (size_t k = 0; k < kept.size(); ++k) {
            if (among_best[k]) best.push_back(kept[k]);
        }
        return best;
    }

    Path trace(Task& task) {
        if (!task.path) {
            const Span rows = task.found.rows.within({0, a(task).size});
            task.path = solve(task, {a(task).codes + rows.first, rows.last - rows.first}, true);
            task.path->a_start += rows.first;
            task.path->a_end += rows.first;
        }
        ensure(!task.scored() || task.path->score == task.found.score, "two kernels disagree");
        return std::move(*task.path);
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

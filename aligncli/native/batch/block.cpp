#include "batch/block.hpp"

#include <numeric>

#include "batch/lanes.hpp"

namespace align {
namespace {

// Longer sequences, and vectors that would be emptier, are faster one pair at a time.
constexpr Index kLongestLane = 8192;
constexpr double kLeastFill = 0.25;

struct Task {
    Index row;
    int64_t reference;
    int strand;
    LaneScore found{};
    const StripKernel* kernel = nullptr;
    bool in_lanes = false;
};

class BlockAligner {
public:
    BlockAligner(const AffineModel& model, const Block& block, Job& job, double& cells)
        : model_(model), block_(block), job_(job), cells_(cells), strands_(int(block.strands.size())) {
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
        if (chooses || !block_.trace || (windows() && !share_queries_)) score_in_lanes();
        if (chooses || !block_.trace) score_the_rest();

        std::vector<Hit> hits;
        for (const Task& task : chosen()) {
            hits.push_back(
                {task.row, task.reference, task.strand, Path(task.found.score, 0, 0), task.kernel, task.in_lanes});
            if (block_.trace) trace(task, hits.back());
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
            for (size_t k = first; k < std::min(first + lanes, group.size()); ++k) {
                letters += others.emplace_back(in_lane(*group[k])).size;
            }
            if (letters < kLeastFill * lanes * others[0].size) {
                ++first;
                continue;
            }
            for (const LaneScore& found : scorer.score(others, job_)) {
                Task& task = *group[first++];
                task.found = share_queries_ ? LaneScore{found.score} : found;
                task.in_lanes = found.score != kUnreachable;
            }
            cells_ += letters * common.size;
        }
    }

    Path solve(Sequence rows, Sequence columns, bool trace, const StripKernel*& kernel) {
        Effort effort;
        Path path = optimal_path(model_, rows, columns, trace, job_, effort);
        job_.tick(2000);
        cells_ += effort.cells;
        kernel = effort.kernel;
        return path;
    }

    void score_the_rest() {
        for (Task& task : tasks_) {
            if (!task.in_lanes) task.found.score = solve(a(task), b(task), false, task.kernel).score;
        }
    }

    std::vector<Task> chosen() const {
        std::vector<Task> kept;
        std::vector<Sieve::Entry> entries;
        for (auto pair = tasks_.begin(); pair != tasks_.end(); pair += strands_) {
            const Task& task = pair[pair[strands_ - 1].found.score > pair[0].found.score];
            if (task.found.score < block_.floor) continue;
            kept.push_back(task);
            entries.push_back({static_cast<long double>(task.found.score) / block_.unit, block_.rows[task.row].number,
                               task.reference});
        }
        if (!block_.sieve) return kept;
        const std::vector<bool> among_best = block_.sieve->sift(entries);
        std::vector<Task> best;
        for (size_t k = 0; k < kept.size(); ++k) {
            if (among_best[k]) best.push_back(kept[k]);
        }
        return best;
    }

    void trace(const Task& task, Hit& hit) {
        const Span rows = task.found.rows.within({0, a(task).size});
        hit.path = solve({a(task).codes + rows.first, rows.last - rows.first}, b(task), true, hit.kernel);
        hit.path.a_start += rows.first;
        hit.path.a_end += rows.first;
        hit.in_lanes = false;
        if (task.in_lanes && hit.path.score != task.found.score) throw std::logic_error("two kernels disagree");
    }

    const AffineModel& model_;
    const Block& block_;
    Job& job_;
    double& cells_;
    const int strands_;
    std::vector<Task> tasks_;  // the strands of a pair lie side by side
    bool share_queries_;
};

}  // namespace

std::vector<Hit> align_block(const AffineModel& model, const Block& block, Job& job, double& cells) {
    return BlockAligner(model, block, job, cells).align();
}

}  // namespace align

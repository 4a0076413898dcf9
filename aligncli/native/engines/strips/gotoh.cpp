#include "engines/strips/gotoh.hpp"

#include "engines/bits/edits.hpp"
#include "engines/seeds/anchors.hpp"
#include "engines/strips/narrowing.hpp"
#include "engines/strips/near.hpp"
#include "engines/strips/stops.hpp"
#include "engines/strips/traceback.hpp"
#include "engines/wavefront/wavefront.hpp"

namespace align {
namespace {

// More checkpoints than this would not make the traceback noticeably faster.
constexpr size_t kAmpleCheckpointBytes = 64 << 20;

// On fewer strips than this, an estimate costs more than it saves.
constexpr Index kStripsWorthEstimating = 8;

// With this many entries for each letter, wavefronts take as long as the bit-parallel engine.
constexpr double kEntriesPerLetterOfBits = 2;

template <class T>
class GotohTable final : public AffineTable {
public:
    GotohTable(const Problem& problem, const StripKernel& kernel, bool narrows, Job& job)
        : problem_(problem),
          narrows_(narrows),
          budget_(checkpoint_budget(job)),
          encoding_(problem_, kernel),
          pruner_(problem_),
          pass_(encoding_),
          top_(std::make_shared<TableRow<T>>(encoding_)) {}

    void confine(const Band& band) override { confines_ = band; }

    Score estimate(Job& job) override {
        if (std::min(rows(), columns()) < kStripsWorthEstimating * encoding_.height) return kUnreachable;
        const Ends ends = problem_.ends.extend ? Ends{false, false, true, false, true} : problem_.ends;
        const std::optional<AnchoredBand> anchored = anchored_band(problem_.a, problem_.b, ends);
        if (!anchored) return kUnreachable;
        const auto guide = [&](const TableRow<T>& row, Index height) {
            return anchored->band.hull(row.index(), row.index() + height);
        };
        const Score score = fill(guide, kUnreachable, false, job);

        // A long stretch without anchors is a repeat, or else it is unrelated, and its score would prune nothing.
        const bool poor = score < problem_.gain() * std::min(rows(), columns()) / 2;
        return anchored->straight && poor ? kUnreachable : score;
    }

    Score run(Score threshold, bool keep, Job& job) override {
        const Score optimum = fill_above(threshold, keep, job);
        ensure(threshold == kUnreachable || optimum >= threshold, "a pruned pass scores below its own lower bound");
        return optimum;
    }

    bool reaches(Score threshold, Job& job) override {
        return estimate(job) >= threshold || fill_above(threshold, false, job) >= threshold;
    }

    Path path(Job& job) override {
        Traceback<T> traceback(encoding_, pruner_, pass_, job);
        const bool peak = problem_.ends.stop_anywhere() && end_.score > 0;
        Path path = peak            ? traceback.from_peak(*checkpoints_, finishes_[end_.finish])
                    : has_endings() ? traceback.from_ending(*checkpoints_, ending_)
                                    : traceback.from_cell(*checkpoints_, end_.score, end_.i, end_.j);
        if (problem_.transposed) path.transpose();
        return path;
    }

    Band narrow(Score threshold, Job& job) override {
        Band swept(rows(), columns());
        Index top = 0;
        for (const auto& [bottom, span] : swept_) {
            swept.cover(top, bottom, span);
            top = bottom;
        }
        swept.close();
        return narrow_band(encoding_, pruner_, *checkpoints_, finishes_, swept, threshold, job);
    }

    std::optional<Band> near(Score threshold, double most_cells, Job& job) override {
        if (sparse() || problem_.priced_ends) return std::nullopt;
        return NearWalk<T>(encoding_, pruner_, pass_.strip(), end_.score - threshold, job)
            .walk(*checkpoints_, most_cells);
    }

    std::optional<std::vector<Stop>> stops(Score threshold, size_t most, Job& job) override {
        const Score slack = end_.score - threshold;
        if (problem_.priced_ends || problem_.model.strict() || !StopWalk<T>::holds(slack)) return std::nullopt;
        StopWalk<T> walk(encoding_, pruner_, pass_.strip(), slack, job);
        const auto& saved = checkpoints_->rows();
        for (size_t k = saved.size() - 1; k > 0; --k) {
            const std::vector<SharedRow<T>> between = rows_between(saved[k - 1], saved[k], job);
            if (between.empty()) return std::nullopt;
            for (size_t n = between.size() - 1; n > 0; --n) {
                walk.walk(*between[n - 1], *between[n]);
                if (walk.found() > most) return std::nullopt;
            }
        }
        return std::move(walk).stops();
    }

    Effort effort() const override { return {&encoding_.kernel, cells_}; }

    size_t bytes() const override { return fixed_bytes() + (checkpoints_ ? checkpoints_->bytes() : 0); }
    bool sparse() const override {
        return Index(checkpoints_->rows().size() - 1 - has_endings()) * encoding_.height < rows() - has_endings();
    }

private:
    struct End {
        Score score;
        Index i, j;
        size_t finish;  // in local and extend mode, the index in finishes_ of the strip that has the best cell
    };

    Index rows() const { return problem_.a.size; }
    Index columns() const { return problem_.b.size; }
    bool has_endings() const { return problem_.priced_ends && !problem_.ends.extend; }

    size_t row_bytes() const { return (1 + problem_.model.pieces.size()) * (columns() + size_t{1024}) * sizeof(T); }

    // Returns the memory that is needed besides checkpoints. Narrowing holds several bands at once.
    size_t fixed_bytes() const {
        constexpr size_t kWorkingRows = 16, kStateBytesPerColumn = 20, kScratch = 1 << 19;
        const size_t bytes_per_row = narrows_ ? (problem_.a.wide() ? 56 : 52) : 24;
        return 2 * Encoding<T>::bytes(problem_) + bytes_per_row * rows() + kScratch +
               row_bytes() / sizeof(T) * (kWorkingRows * sizeof(T) + kStateBytesPerColumn);
    }

    // Each level of the traceback has half the budget of the one before, and a few rows besides.
    // A band needs enough rows to be narrower than the table.
    size_t checkpoint_budget(Job& job) const {
        const size_t fixed = fixed_bytes(), least = narrows_ ? 12 * row_bytes() : 0;
        job.require(fixed + 2 * least);
        return std::max(least, std::min(kAmpleCheckpointBytes, (job.memory - fixed) / 2));
    }

    // Returns each strip's row from one saved row to the next, as the last pass computed them, or none for lack of
    // room.
    std::vector<SharedRow<T>> rows_between(const SharedRow<T>& top, const SharedRow<T>& bottom, Job& job) {
        const Index strips = (bottom->index() - top->index() - 1) / encoding_.height;
        const auto guide = [&](const TableRow<T>& row, Index) {
            const auto earlier = [&](const std::pair<Index, Span>& group) { return group.first <= row.index(); };
            const Span span = std::partition_point(swept_.begin(), swept_.end(), earlier)->second;
            return Span{span.first + 1, span.last};
        };
        std::vector<SharedRow<T>> between{top};
        Job alone = job.on_one_thread();
        for (size_t held = 0; Index(between.size()) <= strips;) {
            const Index next = between.back()->index() + encoding_.height;
            between.push_back(pass_.descend(
                between.back(), next, guide, [](const SharedRow<T>&) {}, alone));
            if ((held += between.back()->bytes()) > budget_) return {};
            job.tick(between.back()->bytes());
        }
        between.push_back(bottom);
        return between;
    }

    // Returns the optimum if it is at least `threshold`, and otherwise some lower score.
    Score fill_above(Score threshold, bool keep, Job& job) {
        const Ends ends = problem_.ends;
        const Target target{rows(), columns(), ends.stop_anywhere() || ends.a_end, ends.stop_anywhere() || ends.b_end,
                            threshold};
        const auto guide = [&](const TableRow<T>& row, Index height) {
            const Span live = threshold == kUnreachable ? Span{0, columns()} : pruner_.below(row, target, height);
            return confines_ ? live.within(confines_->hull(row.index(), row.index() + height)) : live;
        };
        return fill(guide, threshold, keep, job);
    }

    template <class Guide>
    Score fill(Guide guide, Score threshold, bool keep, Job& job) {
        finishes_.clear();
        swept_.clear();
        checkpoints_.emplace(top_, budget_);
        const auto visit = [&](const SharedRow<T>& row) {
            job.set_progress(double(row->index()) / rows());
            if (!keep) return;
            checkpoints_->add(row);
            swept_.push_back({row->index(), {row->border().column, row->last()}});
        };
        const double before = pass_.cells();
        if (has_endings() || problem_.ends.a_end) {  // row 0
            const Ending top = has_endings() ? top_ending(problem_) : Ending{top_->best(columns())};
            finishes_.push_back({0, 0, top.score, {columns(), columns()}, 0, 0, top.entry});
        }
        pass_.watch(&finishes_, threshold);
        const SharedRow<T> above = has_endings() ? pass_.descend(top_, rows() - 1, guide, visit, job) : top_;
        const SharedRow<T> bottom = pass_.descend(above, rows(), guide, visit, job);
        pass_.watch(nullptr, kUnreachable);
        cells_ = pass_.cells() - before;
        has_endings() ? choose_ending(*above) : choose_end(*bottom);
        return end_.score;
    }

    // Chooses the end where end gaps have costs of their own. `above` is the last row but one.
    void choose_ending(const TableRow<T>& above) {
        ending_ = {};
        for (const Finish& finish : finishes_) {
            prefer(problem_, ending_, {finish.score, finish.row, columns(), finish.entry});
        }
        offer_last_row(problem_, ending_, above);
        end_ = {ending_.score, ending_.i, ending_.j, 0};
    }

    // Chooses the best end. Of equal ones it takes that which uses the fewest letters of A, and then of B.
    void choose_end(const TableRow<T>& bottom) {
        const Ends ends = problem_.ends;
        end_ = {ends.stop_anywhere() ? 0 : kUnreachable, 0, 0, 0};
        const auto offer = [&](End end) {
            const auto order = [&](End e) { return problem_.transposed ? std::pair(e.j, e.i) : std::pair(e.i, e.j); };
            if (end.score > end_.score || (end.score == end_.score && order(end) < order(end_))) end_ = end;
        };
        for (size_t k = 0; k < finishes_.size(); ++k) {
            const Finish& finish = finishes_[k];
            offer({finish.score, ends.stop_anywhere() ? finish.bottom : finish.row, columns(), k});
        }
        if (ends.stop_anywhere()) return;
        if (bottom.last() == columns()) offer({bottom.best(columns()), rows(), columns(), 0});
        if (!ends.b_end) return;

        // A good end, found first, lets most blocks be skipped.
        const Index blocks = bottom.block_of(bottom.last()) + 1;
        for (Index block = 0; block < blocks; ++block) {
            offer({bottom.best(bottom.block(block).first), rows(), bottom.block(block).first, 0});
        }
        for (Index block = 0; block < blocks; ++block) {
            if (bottom.ceiling(block) < end_.score) continue;
            bottom.each(bottom.block(block), [&](Index j, Score best) { offer({best, rows(), j, 0}); });
        }
    }

    const Problem problem_;
    const bool narrows_;
    const size_t budget_;
    const Encoding<T> encoding_;
    const Pruner pruner_;
    Pass<T> pass_;
    const SharedRow<T> top_;
    std::optional<Band> confines_;

    // What the last pass found.
    std::optional<Checkpoints<T>> checkpoints_;
    std::vector<std::pair<Index, Span>> swept_;  // the last row of each group of strips, and its columns
    std::vector<Finish> finishes_;
    End end_{};
    Ending ending_;
    double cells_ = 0;
};

}  // namespace

std::unique_ptr<AffineTable> AffineTable::of(const AffineModel& model, Sequence a, Sequence b, bool may_transpose,
                                             Job& job) {
    if (a.size == 0 || b.size == 0) throw std::invalid_argument("a table needs letters on both sides");

    // A strip idles while it enters and leaves the table, so it should run along the longer side.
    // A peak is found row by row, so local and extend mode keep A as the rows.
    const bool transpose = may_transpose && !model.ends.stop_anywhere() && a.size > b.size;
    const Problem problem =
        transpose ? Problem(model, b, a, model.ends.transposed(), true) : Problem(model, a, b, model.ends, false);
    const StripKernel& kernel = problem.choose_kernel(true, !may_transpose);
    switch (kernel.lane_bytes) {
        case 1:
            return std::make_unique<GotohTable<int8_t>>(problem, kernel, !may_transpose, job);
        case 2:
            return std::make_unique<GotohTable<int16_t>>(problem, kernel, !may_transpose, job);
        case 4:
            return std::make_unique<GotohTable<int32_t>>(problem, kernel, !may_transpose, job);
        default:
            return std::make_unique<GotohTable<int64_t>>(problem, kernel, !may_transpose, job);
    }
}

Path optimal_path(const AffineModel& model, Sequence a, Sequence b, bool trace, Job& job, Effort& effort) {
    if (a.size == 0 || b.size == 0) {
        const Ends ends = model.ends;
        effort = {};
        const bool overhangs = a.size ? ends.a_start || ends.a_end : ends.b_start || ends.b_end;
        if (ends.stop_anywhere() || overhangs) return Path(0, 0, 0);
        Path path(0, a.size, b.size);
        path.prepend(a.size ? Move::Delete : Move::Insert, a.size + b.size);
        path.score = price(model, path, a, b);
        return path;
    }
    std::optional<Path> path;
    if (!model.sides && !model.ends.extend) {
        const bool edits = counts_edits(model, a, b);
        path = wavefront_path(model, a, b, trace, job, effort, edits ? kEntriesPerLetterOfBits * a.size : 1 << 24);
        if (edits && !path) path = edit_path(model, a, b, trace, job, effort);
    }
    if (!path) {
        const std::unique_ptr<AffineTable> table = AffineTable::of(model, a, b, true, job);
        const Score score = table->run(table->estimate(job), trace, job);
        effort = table->effort();
        path = trace ? table->path(job) : Path(score, 0, 0);
    }
    if (trace) verify(model, *path, a, b);
    return std::move(*path);
}

}  // namespace align

#include "engines/batch/split.hpp"

#include <utility>

#include "engines/bits/edits.hpp"
#include "engines/seeds/forced.hpp"
#include "engines/strips/problem.hpp"
#include "engines/wavefront/wavefront.hpp"

namespace align {
namespace {

constexpr Index kSegmentLetters = 192, kEagerSegmentLetters = 8, kLettersForFewAnchors = 1024;
constexpr Index kGeneralSegmentLetters = 48;  // where long gaps are cheap, a band widens quickly with a segment's loss
constexpr Index kLettersWorthProving = 768, kEagerLettersWorthProving = 32;
constexpr double kProofsPerLetter = 24, kFairCut = 0.75;  // the longest segment's share after a fair cut
constexpr size_t kSegmentsPerBlock = 1024, kBytesPerLetter = 5;
constexpr double kLeastIdentity = 0.925;         // below this, exact k-mers seldom prove a pair
constexpr double kLeastInexactIdentity = 0.885;  // and below this, nor do inexact ones
constexpr Index kLettersForInexact = 30'000;     // under an affine cost, the strips are quicker on fewer
constexpr double kIdentityForFewAnchors = 0.98, kDoubtOfFewAnchors = 0.03;
// The segments of the first guess may have this many cells for each letter, or this share of the table.
constexpr double kCellsPerLetter = 1000, kGuessedShare = 0.2;
constexpr double kCellsOfExactGuess = 1 << 12;  // a larger segment is guessed under the bound of a general cost
constexpr double kEntriesOfSplit = 4;           // with more for each letter, wavefronts take longer than a split
constexpr double kNanosecondsPerLetter = 60;

// The part of both sequences between aligned pairs k - 1 and k. Only the first and last segments can have free ends.
struct Segment {
    Segment(const std::vector<Anchor>& pairs, size_t k, Sequence whole_a, Sequence whole_b, Ends whole) {
        const bool starts = k == 0, stops = k == pairs.size();
        const Anchor stop = stops ? Anchor{whole_a.size, whole_b.size} : pairs[k];
        if (!starts) start = {pairs[k - 1].i + 1, pairs[k - 1].j + 1};
        a = {whole_a.codes + start.i, stop.i - start.i};
        b = {whole_b.codes + start.j, stop.j - start.j};
        ends = {false, starts && whole.a_start, stops && whole.a_end, starts && whole.b_start, stops && whole.b_end};
    }

    Anchor start{0, 0};
    Sequence a, b;
    Ends ends;
};

// Finds the best alignment that goes through some given aligned pairs.
class SegmentAligner {
public:
    SegmentAligner(const AffineModel& model, const SegmentModels* general, Sequence a, Sequence b, uint32_t codes,
                   Job& job)
        : model_(model), general_(general), a_(a), b_(b), codes_(codes), job_(job) {}

    double cells() const { return cells_; }

    // Returns some alignment through these pairs, or nothing as below. Its optimal segments are kept for through().
    std::optional<Path> guess(const std::vector<Anchor>& pairs) {
        roughly_ = general_;
        banded_.assign(pairs.size() + 1, false);
        std::vector<std::optional<Path>> parts(pairs.size() + 1);
        std::optional<Path> path = join(pairs, parts);
        roughly_ = false, guessed_ = pairs, known_ = std::move(parts);
        for (size_t k = 0; general_ && k < known_.size(); ++k) {
            const Segment segment(pairs, k, a_, b_, model_.ends);
            if (!banded_[k] && is_large(segment.a, segment.b)) known_[k].reset();
        }
        return path;
    }

    // Returns the best alignment, or nothing if a local one would be better without the first or the last pair.
    std::optional<Path> through(const std::vector<Anchor>& pairs) {
        std::vector<std::optional<Path>> parts(pairs.size() + 1);
        const auto same = [&](size_t k, size_t g) {
            if (k == pairs.size() || g == guessed_.size()) return k == pairs.size() && g == guessed_.size();
            return pairs[k].i == guessed_[g].i && pairs[k].j == guessed_[g].j;
        };
        for (size_t k = 0, g = 0; k < parts.size(); ++k) {
            while (g < guessed_.size() && (k == pairs.size() || guessed_[g].i < pairs[k].i)) ++g;
            if (same(k, g) && (k && g ? same(k - 1, g - 1) : k == g)) parts[k] = std::move(known_[g]);
        }
        known_.clear();
        return join(pairs, parts);
    }

    void check(const Path& path) const {
        if (!general_) return verify(model_, path, a_, b_);
        GeneralModel exact = *general_->inner->exact;
        exact.ends = model_.ends;
        exact.verify(path, a_, b_);
    }

    const Matrix& matrix() const { return general_ ? general_->inner->exact->matrix : model_.matrix; }

private:
    // Aligns the segments whose `parts` are missing, and joins them all.
    std::optional<Path> join(const std::vector<Anchor>& pairs, std::vector<std::optional<Path>>& parts) {
        const Segment first(pairs, 0, a_, b_, model_.ends), last(pairs, pairs.size(), a_, b_, model_.ends);
        if (!parts.back() && !(parts.back() = outer(last, false))) return std::nullopt;
        if (!parts.front() && !(parts.front() = outer(first, true))) return std::nullopt;
        std::vector<size_t> missing;
        for (size_t k = 1; k < pairs.size(); ++k) {
            if (!parts[k]) missing.push_back(k);
            if (missing.size() < kSegmentsPerBlock && (missing.empty() || k + 1 < pairs.size())) continue;
            std::vector<Hit> hits = inner(pairs, missing);
            for (size_t n = 0; n < missing.size(); ++n) {
                parts[missing[n]] = std::move(hits[n].path);
                if (roughly_) banded_[missing[n]] = hits[n].method == Method::Band;
            }
            missing.clear();
            job_.set_progress(double(k) / pairs.size());
        }
        Path whole = *parts.back();
        whole.move_by(last.start.i, last.start.j);
        for (size_t k = pairs.size(); k-- > 0;) {
            whole.prepend(Move::Pair);
            whole.score += matrix()[a_[whole.a_start]][b_[whole.b_start]] + parts[k]->score;
            for (const Run& run : parts[k]->runs) whole.prepend(run.move, run.length);
        }
        return whole;
    }

    std::vector<Hit> inner(const std::vector<Anchor>& pairs, const std::vector<size_t>& numbers) {
        std::vector<Sequence> rows, columns;
        for (const size_t k : numbers) {
            const Segment segment(pairs, k, a_, b_, model_.ends);
            rows.push_back(segment.a);
            columns.push_back(segment.b);
        }
        AffineModel model = model_;
        model.ends = {};
        Block block{rows, {columns},    {},      codes_, codes_,
                    1,    kUnreachable, nullptr, true,   general_ ? general_->inner : nullptr};
        if (roughly_) block.split = [&](Sequence a, Sequence b) { return rough(model, a, b); };
        block.segments = true;
        for (int64_t k = 0; k < int64_t(rows.size()); ++k) block.rows.push_back({k, k, k + 1, 1});
        return align_block(model, block, job_, cells_);
    }

    // Aligns the first or last segment. In local mode it includes the pair beside it, which its optimum must have.
    std::optional<Path> outer(const Segment& segment, bool first) {
        if (!model_.ends.local) return alone(segment.a, segment.b, segment.ends, first);
        const Sequence a{segment.a.codes - !first, segment.a.size + 1}, b{segment.b.codes - !first, segment.b.size + 1};
        Path path = alone(a, b, model_.ends, first);
        const bool holds = first ? path.a_end == a.size && path.b_end == b.size : path.a_start + path.b_start == 0;
        if (!holds || path.runs.empty()) return std::nullopt;
        const auto run = first ? path.runs.begin() : path.runs.end() - 1;
        if (--run->length == 0) path.runs.erase(run);
        --path.a_end, --path.b_end;
        path.score -= first ? matrix()[a[a.size - 1]][b[b.size - 1]] : matrix()[a[0]][b[0]];
        return path;
    }

    static bool is_large(Sequence a, Sequence b) { return double(a.size) * b.size >= kCellsOfExactGuess; }

    // Returns the best path of a large segment under the affine bound, with its true score.
    std::optional<Path> rough(const AffineModel& bound, Sequence a, Sequence b) {
        if (!is_large(a, b)) return std::nullopt;
        Effort effort;
        Path path = optimal_path(bound, a, b, true, job_, effort);
        path.score = price(*general_->inner->exact, path, a, b);
        cells_ += effort.cells;
        return path;
    }

    Path alone(Sequence a, Sequence b, Ends ends, bool first) {
        if (general_) {
            const BoundedModel& own = *(first ? general_->first : general_->last);
            if (auto path = roughly_ && !ends.local ? rough(*own.bound, a, b) : std::nullopt) return std::move(*path);
            return &own == general_->inner ? BoundedAligner(own).align(a, b, job_, cells_) : own.otherwise(a, b, job_);
        }
        AffineModel model = model_;
        model.ends = ends;
        Effort effort;
        Path path = optimal_path(model, a, b, true, job_, effort);
        cells_ += effort.cells;
        return path;
    }

    const AffineModel& model_;
    const SegmentModels* const general_;
    const Sequence a_, b_;
    const uint32_t codes_;
    Job& job_;
    double cells_ = 0;
    bool roughly_ = false;  // large segments need not be optimal
    std::vector<Anchor> guessed_;
    std::vector<bool> banded_;  // for each segment of the guess, whether a band has proved its path optimal
    std::vector<std::optional<Path>> known_;  // the optimal path of each segment of the guess
};

// Cuts a path at some of its pairs. Each part is in the coordinates of its own segment.
std::vector<Path> parts_of(const Path& path, const std::vector<Anchor>& pairs) {
    std::vector<Path> parts;
    auto run = path.runs.begin();
    Index left = run->length;
    Anchor end{path.a_end, path.b_end};
    for (size_t k = pairs.size() + 1; k-- > 0;) {
        const Anchor origin = k ? Anchor{pairs[k - 1].i + 1, pairs[k - 1].j + 1} : Anchor{0, 0};
        Path& part = parts.emplace_back(0, end.i - origin.i, end.j - origin.j);
        while (run != path.runs.end()) {
            const bool holds_the_pair = k && run->move == Move::Pair && left > part.a_start;
            const Index taken = holds_the_pair ? part.a_start : left;
            part.prepend(run->move, taken);
            left -= taken + holds_the_pair;
            if (holds_the_pair) break;
            left = ++run == path.runs.end() ? 0 : run->length;
        }
        end = {origin.i - 1, origin.j - 1};
    }
    std::reverse(parts.begin(), parts.end());
    return parts;
}

// Finds forced pairs recursively: within a segment fewer k-mers recur, shorter ones serve, and another proof may suit.
class ForcedPairFinder {
public:
    // `distant` says that the sequences differ too much for exact k-mers to prove much.
    ForcedPairFinder(const ProofCosts& costs, Index apart, Index worth_proving, bool distant, double letters, Job& job)
        : costs_(costs),
          apart_(apart),
          worth_proving_(worth_proving),
          distant_(distant),
          budget_(kProofsPerLetter * letters),
          job_(job) {}

    void prove(const Path& guess, Ends ends, Sequence a, Sequence b, Anchor origin,
               const std::vector<Anchor>& wanted = {}) {
        const std::vector<Anchor> pairs = first_proved(guess, ends, a, b, wanted);
        if (pairs.empty()) return;
        std::vector<Path> parts;
        for (size_t k = 0; k <= pairs.size(); ++k) {
            const Segment segment(pairs, k, a, b, ends);
            if (std::max(segment.a.size, segment.b.size) > worth_proving_ &&
                std::min(segment.a.size, segment.b.size) > 2 * apart_) {
                if (parts.empty()) parts = parts_of(guess, pairs);
                const Anchor within{origin.i + segment.start.i, origin.j + segment.start.j};
                if (!parts[k].runs.empty()) prove(parts[k], segment.ends, segment.a, segment.b, within);
            }
            if (k < pairs.size()) forced.push_back({origin.i + pairs[k].i, origin.j + pairs[k].j});
        }
    }

    std::vector<Anchor> forced;

private:
    // Returns the pairs of the first proof that cuts off a fair part, or else those of the proof that has the most.
    std::vector<Anchor> first_proved(const Path& guess, Ends ends, Sequence a, Sequence b,
                                     const std::vector<Anchor>& wanted) {
        const bool of_a = a_gains_less(costs_.matrix, a, b);
        std::array<Proof, 4> proofs{{{of_a, true, 1}, {!of_a, true, 1}, {of_a, false, 1}, {of_a, false, 2}}};
        if (distant_) std::rotate(proofs.begin(), proofs.end() - 1, proofs.end());
        std::vector<Anchor> most;
        for (const Proof proof : proofs) {
            if ((budget_ -= double(a.size) + b.size) < 0) break;
            const LossModel losses(costs_, proof, ends, a, b);
            if (!losses.usable()) continue;
            std::vector<Anchor> pairs = forced_pairs(losses, guess, wanted, apart_, job_);
            if (pairs.size() > most.size()) most = std::move(pairs);
            Index longest = 0, before = 0;
            for (const Anchor pair : most) longest = std::max(longest, pair.i - std::exchange(before, pair.i));
            if (std::max(longest, a.size - before) < kFairCut * a.size) break;
        }
        return most;
    }

    const ProofCosts& costs_;
    const Index apart_;
    const Index worth_proving_;  // a longer segment is cut again
    const bool distant_;
    double budget_;  // the letters that proofs may still read
    Job& job_;
};

// Picks anchors that lie `apart`, at the middle of their k-mers. Returns none if the segments would be too large.
std::vector<Anchor> spaced(const Chain& chain, Index apart, Sequence a, Sequence b, Ends ends, bool eagerly) {
    std::vector<Anchor> pairs;
    Anchor before{-apart, -apart};
    double cells = 0;
    for (const Anchor anchor : chain.anchors) {
        if (anchor.i < before.i + apart || anchor.j <= before.j) continue;
        cells += double(anchor.i - before.i) * (anchor.j - before.j);
        pairs.push_back({anchor.i + chain.k / 2, anchor.j + chain.k / 2});
        before = anchor;
    }
    cells += double(a.size - before.i) * (b.size - before.j);
    // So that the outer segments score above 0.
    if (ends.local && pairs.size() > 2) pairs = {pairs.begin() + 1, pairs.end() - 1};
    const double most = std::max(kCellsPerLetter * std::max(a.size, b.size), kGuessedShare * a.size * b.size);
    return eagerly || cells < most ? pairs : std::vector<Anchor>();
}

}  // namespace

std::optional<Split> align_split(const AffineModel& model, const SegmentModels* general, Sequence a, Sequence b,
                                 bool eagerly, Job& whole_job) {
    const size_t held = kBytesPerLetter * (size_t(a.size) + b.size);
    if (a.size == 0 || b.size == 0 || 2 * held > whole_job.memory) return std::nullopt;
    Job job = whole_job.without(held);
    const bool edits = !general && !eagerly && counts_edits(model, a, b);
    if (edits && edit_nanoseconds(model, (1 - kLeastIdentity) * a.size) < kNanosecondsPerLetter) return std::nullopt;
    if (Effort effort; !general && !eagerly) {
        if (std::optional<Path> path =
                wavefront_path(model, a, b, true, job, effort, kEntriesOfSplit * std::min(a.size, 1 << 22))) {
            verify(model, *path, a, b);
            return Split{std::move(*path), effort.cells, true};
        }
    }

    const double least =
        general || std::min(a.size, b.size) >= kLettersForInexact ? kLeastInexactIdentity : kLeastIdentity;
    const bool few = !eagerly && std::min(a.size, b.size) >= kLettersForFewAnchors;
    Chain chain = anchor_chain(a, b, few);
    if (few && chain.identity < kIdentityForFewAnchors && chain.identity > least - kDoubtOfFewAnchors) {
        chain = anchor_chain(a, b);
    }
    const Index apart = eagerly ? kEagerSegmentLetters : general ? kGeneralSegmentLetters : kSegmentLetters;
    if (chain.identity < least && !eagerly) return std::nullopt;
    if (edits && edit_nanoseconds(model, (1 - chain.identity) * a.size) < kNanosecondsPerLetter) return std::nullopt;
    const std::vector<Anchor> guessed = spaced(chain, apart, a, b, model.ends, eagerly);
    if (guessed.empty()) return std::nullopt;

    SegmentAligner segments(model, general, a, b, letters_of(a) | letters_of(b), job);
    const GeneralModel* const exact = general ? general->inner->exact : nullptr;
    const ProofCosts costs = exact ? ProofCosts(exact->matrix, exact->costs, std::max(a.size, b.size),
                                                kMostTiedSteps * exact->tolerance, job)
                                   : ProofCosts(model.matrix, [&](Index length) { return model.gap(length); });
    const Index worth_proving = eagerly ? kEagerLettersWorthProving : kLettersWorthProving;
    ForcedPairFinder finder(costs, apart, worth_proving, chain.identity < kLeastIdentity, double(a.size) + b.size, job);
    const Ends ends = model.ends.local ? Ends{false, true, true, true, true} : model.ends;  // overhangs lose the same
    const auto usable = [&](bool of_a) { return LossModel(costs, {of_a, false, 1}, ends, a, b).usable(); };
    if (!usable(true) && !usable(false)) return std::nullopt;
    const std::optional<Path> guess = segments.guess(guessed);
    if (!guess) return std::nullopt;
    finder.prove(*guess, ends, a, b, {0, 0}, guessed);
    if (finder.forced.empty()) return std::nullopt;

    std::optional<Path> path = segments.through(finder.forced);
    if (!path) return std::nullopt;
    segments.check(*path);
    ensure(path->score >= guess->score - costs.margin, "a split pair scores below its own lower bound");
    return Split{std::move(*path), segments.cells(), false};
}

}  // namespace align

#include "genomes/extension.hpp"

#include "core/path.hpp"

namespace align {
namespace {

constexpr Index kEditPenalty = 2;
constexpr Index kDrop = 40;           // an extension ends once its score is so far under its best
constexpr size_t kEditsAtOnce = 128;  // after so many, the path so far is fixed, which bounds the memory
constexpr Index kDeadEnd = INT32_MIN / 2;

// Counts the equal letters after two places or, if the step is -1, before them.
template <int kStep>
Index equal_run(const uint8_t* a, const uint8_t* b, Index most) {
    for (Index k = 0; k < most; k += 8) {
        const Index at = kStep > 0 ? k : -k - 8;
        if (const uint64_t differs = eight_letters(a + at) ^ eight_letters(b + at)) {
            return std::min(most, k + (kStep > 0 ? __builtin_ctzll(differs) : __builtin_clzll(differs)) / 8);
        }
    }
    return most;
}

void append_match(std::vector<ExactMatch>& matches, ExactMatch next) {
    if (!matches.empty() && matches.back().a_end() == next.i && matches.back().b_end() == next.j) {
        matches.back().size += next.size;
    } else if (next.size) {
        matches.push_back(next);
    }
}

}  // namespace

Index Extension::edits() const {
    Index total = 0;
    for (size_t k = 1; k < matches.size(); ++k) total += edits_before(k);
    return total;
}

Index Extension::score() const {
    Index equal = 0;
    for (const ExactMatch& match : matches) equal += match.size;
    return equal - kEditPenalty * edits();
}

Index Extender::reach(const Front& front, Index diagonal) const {
    return diagonal < front.low || diagonal > front.high ? kDeadEnd : reaches_[front.first + (diagonal - front.low)];
}

// Returns how far along A one more edit gets on a diagonal, and the diagonal from which it comes.
std::pair<Index, Index> Extender::origin(const Front& before, Index diagonal) const {
    std::pair best(reach(before, diagonal) + 1, diagonal);
    if (const Index i = reach(before, diagonal + 1) + 1; i > best.first) best = {i, diagonal + 1};
    if (const Index i = reach(before, diagonal - 1); i > best.first) best = {i, diagonal - 1};
    return best;
}

// Returns the matches on one side of a seed, with their positions counted away from it.
template <int kStep>
std::vector<ExactMatch> Extender::one_way(const uint8_t* a, const uint8_t* b, Room room) {
    std::vector<ExactMatch> matches, backwards;
    for (Index i0 = 0, j0 = 0;;) {
        const auto slid = [&](Index i, Index diagonal) {
            const Index at_a = i0 + i, at_b = j0 + i + diagonal, most = std::min(room.a - at_a, room.b - at_b);
            return i < 0 || most < 0 ? kDeadEnd : i + equal_run<kStep>(a + kStep * at_a, b + kStep * at_b, most);
        };
        fronts_.assign(1, {0, 0, 0});
        reaches_.assign(1, slid(0, 0));
        Index best = 2 * reaches_[0], best_edits = 0, best_diagonal = 0;  // scores are doubled here
        while (fronts_.size() <= kEditsAtOnce && fronts_.back().low <= fronts_.back().high) {
            const Front before = fronts_.back();
            Front front{before.low - 1, before.high + 1, reaches_.size()};
            const Index edits = Index(fronts_.size());
            for (Index diagonal = front.low; diagonal <= front.high; ++diagonal) {
                const Index i = slid(origin(before, diagonal).first, diagonal);
                const Index score = i < 0 ? kDeadEnd : 2 * i + diagonal - 2 * (1 + kEditPenalty) * edits;
                if (score > best) best = score, best_edits = edits, best_diagonal = diagonal;
                reaches_.push_back(score < best - 2 * kDrop ? kDeadEnd : i);
            }
            while (front.low <= front.high && reach(front, front.low) < 0) ++front.low, ++front.first;
            while (front.low <= front.high && reach(front, front.high) < 0) --front.high;
            fronts_.push_back(front);
        }
        job_.tick(5 * reaches_.size() + best / 8);

        backwards.clear();
        for (Index edits = best_edits, diagonal = best_diagonal; edits >= 0; --edits) {
            const auto [i, from] = edits ? origin(fronts_[edits - 1], diagonal) : std::pair(0, 0);
            backwards.push_back({i0 + i, j0 + i + diagonal, reach(fronts_[edits], diagonal) - i});
            diagonal = from;
        }
        for (auto match = backwards.rbegin(); match != backwards.rend(); ++match) append_match(matches, *match);
        if (!best_edits || fronts_.back().low > fronts_.back().high) return matches;
        i0 = backwards[0].a_end(), j0 = backwards[0].b_end();
    }
}

Extension Extender::extend(Index i, Index j, Room before, Room after) {
    Extension found;
    const std::vector<ExactMatch> left = one_way<-1>(a_ + i, b_ + j, before);
    for (auto match = left.rbegin(); match != left.rend(); ++match) {
        found.matches.push_back({i - match->a_end(), j - match->b_end(), match->size});
    }
    for (const ExactMatch& match : one_way<1>(a_ + i, b_ + j, after)) {
        append_match(found.matches, {i + match.i, j + match.j, match.size});
    }
    return found;
}

}  // namespace align

#include "genomes/stretches.hpp"

#include <map>
#include <queue>

#include "genomes/extension.hpp"

namespace align {
namespace {

constexpr uint8_t kBlankOfQuery = 5;
constexpr Index kLeastStretchScore = 30;  // between two bacterial genomes, chance reaches it about once in 1,000 pairs
constexpr Index kMostSeedCopies = 64;     // of a k-mer that is used as a seed
constexpr size_t kMostOverlapping = 256;  // extensions over one letter of B, as in a tandem repeat
constexpr Index kNearDiagonals = 16;      // a seed so near an extension would only find that again
constexpr Index kShortestEndMatch = 10;   // beside a breakpoint, chance almost never gives so long a match
constexpr Index kNearContigEnd = 100;
constexpr Index kLeastOverhang = 200;  // of a stretch that may take letters from a better one
constexpr Index kContigEnd = 24;       // the most letters by which a stretch grows to reach the end of a contig
constexpr size_t kSeedsAhead = 16;

// The letters of one genome that are taken, and the stretch that has each.
class Taken {
public:
    void add(Index start, Index end, size_t owner) { ranges_[end] = {start, owner}; }
    void remove(Index end) { ranges_.erase(end); }

    // Returns the first free position at or after this one, and the first taken one.
    Index next_free(Index position) const {
        auto range = ranges_.upper_bound(position);
        for (; range != ranges_.end() && range->second.start <= position; ++range) position = range->first;
        return position;
    }
    Index next_taken(Index position) const {
        const auto range = ranges_.upper_bound(position);
        return range == ranges_.end() ? INT32_MAX : std::max(range->second.start, position);
    }

    // Returns where the free letters around a free position start.
    Index free_since(Index position) const {
        const auto range = ranges_.upper_bound(position);
        return range == ranges_.begin() ? 0 : std::prev(range)->first;
    }

    const size_t* owner(Index position) const {
        const auto range = ranges_.upper_bound(position);
        return range != ranges_.end() && range->second.start <= position ? &range->second.owner : nullptr;
    }

private:
    struct Range {
        Index start;
        size_t owner;
    };
    std::map<Index, Range> ranges_;  // by their ends
};

// B's positions count along its first strand and on through the second, so every extension rises in both genomes.
class StretchFinder {
public:
    StretchFinder(const GenomeIndex& index, const Genome& b, bool plus, bool minus, Job& job)
        : index_(index),
          a_(index.genome()),
          b_(b),
          strands_{plus, minus},
          job_(job),
          extender_(a_.bases(), b.bases(), job) {}

    std::vector<SharedStretch> find() {
        // Unique k-mers come first. They carry stretches through most repeats, whose own seeds are then not needed.
        std::vector<GenomeSeed> unique, repeated;
        const std::vector<GenomeSeed> seeds = index_.sample(b_, job_);
        for (size_t n = 0; n < seeds.size(); ++n) {
            if (n + 2 * kSeedsAhead < seeds.size()) {
                index_.prefetch_bucket(seeds[n + 2 * kSeedsAhead].hash);
                index_.prefetch_copies(seeds[n + kSeedsAhead].hash);
            }
            const Items<const GenomeSeed> copies = index_.copies(seeds[n].hash);
            if (copies.size == 1 && try_seed(copies[0], seeds[n])) unique.push_back(seeds[n]);
            if (copies.size > 1 && copies.size <= kMostSeedCopies) repeated.push_back(seeds[n]);
            job_.tick(30);
        }
        choose();
        for (const GenomeSeed seed : repeated) {
            if (taken_[1].owner(seed.position())) continue;
            for (const GenomeSeed copy : index_.copies(seed.hash)) try_seed(copy, seed);
            job_.tick(300);
        }
        choose();

        std::vector<SharedStretch> found;
        for (size_t n = 0; n < chosen_.size(); ++n) {
            if (chosen_[n].matches.empty()) continue;
            reach_contig_ends(n);
            found.push_back(described(chosen_[n], unique));
        }
        const auto before = [](const SharedStretch& x, const SharedStretch& y) {
            return std::pair(x.a_contig, x.a_start) < std::pair(y.a_contig, y.a_start);
        };
        std::sort(found.begin(), found.end(), before);
        return found;
    }

private:
    // A range of letters on one side, 0 for A and 1 for B, and always on the first strand.
    using Range = std::pair<Index, Index>;

    bool on_minus(const Extension& of) const { return of.matches[0].j >= b_.size(); }

    Range range(const Extension& of, int side) const {
        const ExactMatch &first = of.matches.front(), &last = of.matches.back();
        if (!side) return {first.i, last.a_end()};
        return on_minus(of) ? Range(b_.mirrored(last.b_end()), b_.mirrored(first.j)) : Range(first.j, last.b_end());
    }

    // Extends a seed, unless its letters are taken or an extension has it. Returns whether the two k-mers are equal.
    bool try_seed(GenomeSeed in_a, GenomeSeed in_b) {
        const bool minus = (in_a.place ^ in_b.place) & 1;
        const Index k = index_.k(), i = in_a.position(), j = minus ? b_.mirrored(in_b.position() + k) : in_b.position();
        if (!strands_[minus]) return false;
        const auto passed = [&](size_t n) { return range(candidates_[n], 1).second <= in_b.position(); };
        open_.erase(std::remove_if(open_.begin(), open_.end(), passed), open_.end());
        for (const size_t n : open_) {
            if (runs_near(candidates_[n], i, j)) return true;
        }
        if (!std::equal(a_.bases() + i, a_.bases() + i + k, b_.bases() + j)) return false;
        if (open_.size() >= kMostOverlapping || taken_[0].owner(i) || taken_[1].owner(j)) return true;

        const Room before = free_room(i, j, -1), after = free_room(i, j, 1);
        Extension found = extender_.extend(i, j, before, after);
        trim(found);
        if (found.score() >= kLeastStretchScore) {
            open_.push_back(candidates_.size());
            offer(std::move(found));
        }
        return true;
    }

    // Returns the letters of their contigs that lie before letters i and j or, if the step is 1, from them on.
    Room room(Index i, Index j, int step) const {
        const bool minus = j >= b_.size();
        const Index a_contig = a_.contig_at(i), b_contig = b_.contig_at(minus ? b_.mirrored(j + 1) : j);
        Range in_b(b_.start_of(b_contig), b_.end_of(b_contig));
        if (minus) in_b = {b_.mirrored(in_b.second), b_.mirrored(in_b.first)};
        return step > 0 ? Room{a_.end_of(a_contig) - i, in_b.second - j}
                        : Room{i - a_.start_of(a_contig), j - in_b.first};
    }

    // The same, up to the nearest letters that are taken.
    Room free_room(Index i, Index j, int step) const {
        const auto [in_a, in_b] = room(i, j, step);
        if (step > 0) return {std::min(in_a, taken_[0].next_taken(i) - i), std::min(in_b, taken_[1].next_taken(j) - j)};
        return {std::min(in_a, i - taken_[0].free_since(i)), std::min(in_b, j - taken_[1].free_since(j))};
    }

    // Drops the matches at both ends that are short enough to be chance, unless a contig ends near them.
    void trim(Extension& ragged) const {
        const auto holds = [this](int step) {
            return [this, step](const ExactMatch& match) {
                if (match.size >= kShortestEndMatch) return true;
                const auto [in_a, in_b] = room(match.i, match.j, step);
                return std::min(in_a, in_b) <= kNearContigEnd;
            };
        };
        std::vector<ExactMatch>& matches = ragged.matches;
        matches.erase(std::find_if(matches.rbegin(), matches.rend(), holds(1)).base(), matches.end());
        matches.erase(matches.begin(), std::find_if(matches.begin(), matches.end(), holds(-1)));
    }

    // An extension stops short of a substitution among the last letters of a contig, so such an end is added.
    void reach_contig_ends(size_t n) {
        release(n);
        std::vector<ExactMatch>& matches = chosen_[n].matches;
        for (const int step : {-1, 1}) {
            const ExactMatch last = step > 0 ? matches.back() : matches.front();
            const Room whole = room(last.i, last.j, step), free = free_room(last.i, last.j, step);
            const Index distance = std::min(whole.a, whole.b), left = step > 0 ? distance - last.size : distance;
            if (!left || left > kContigEnd || std::min(free.a, free.b) < distance) continue;
            const Index from = step > 0 ? last.size : -left;
            Index differing = 0;
            for (Index k = from; k < from + left; ++k) differing += a_.bases()[last.i + k] != b_.bases()[last.j + k];
            if (differing > 1 + left / 8) continue;
            const Index end = step * distance;
            matches.insert(step > 0 ? matches.end() : matches.begin(), {last.i + end, last.j + end, 0});
        }
        take(n);
    }

    static bool runs_near(const Extension& path, Index i, Index j) {
        const auto ends_before = [j](const ExactMatch& match) { return match.b_end() <= j; };
        const auto match = std::partition_point(path.matches.begin(), path.matches.end(), ends_before);
        return match != path.matches.end() && j + kNearDiagonals >= path.matches[0].j &&
               std::abs(int64_t(match->j - j) - (match->i - i)) <= kNearDiagonals;
    }

    void offer(Extension candidate) {
        if (const Index score = candidate.score(); score >= kLeastStretchScore) {
            queue_.emplace(score, -int64_t(candidates_.size()));
            candidates_.push_back(std::move(candidate));
        }
    }

    // Takes the candidates, the best first. One that overlaps what is taken waits again, with what is left of it.
    void choose() {
        while (!queue_.empty()) {
            Extension next = std::move(candidates_[-queue_.top().second]);
            queue_.pop();
            job_.tick(1000 + 10 * next.matches.size());
            if (is_free(next)) {
                chosen_.push_back(std::move(next));
                take(chosen_.size() - 1);
                continue;
            }
            for (const int side : {0, 1}) {
                share_overlap(next, side, true);
                share_overlap(next, side, false);
            }
            for (Extension& part : free_parts(next)) {
                trim(part);
                offer(std::move(part));
            }
        }
        candidates_.clear();
        open_.clear();
    }

    bool is_free(const Extension& candidate) const {
        const auto free_on = [&](int side) {
            const auto [start, end] = range(candidate, side);
            return taken_[side].next_taken(start) >= end;
        };
        return free_on(0) && free_on(1);
    }

    void take(size_t n) {
        if (chosen_[n].matches.empty()) return;
        const auto [i, i_end] = range(chosen_[n], 0);
        const auto [j, j_end] = range(chosen_[n], 1);
        taken_[0].add(i, i_end, n);
        taken_[1].add(j, j_end, n);
        taken_[1].add(b_.mirrored(j_end), b_.mirrored(j), n);
    }

    void release(size_t n) {
        const auto [j, j_end] = range(chosen_[n], 1);
        taken_[0].remove(range(chosen_[n], 0).second);
        taken_[1].remove(j_end);
        taken_[1].remove(b_.mirrored(j));
    }

    // Where the ends of two stretches overlap, as in a repeat at a breakpoint, each may be the right one for a part. So
    // the chosen one gives up its end if the candidate has fewer edits there.
    void share_overlap(const Extension& candidate, int side, bool at_start) {
        const Range own = range(candidate, side);
        const size_t* const owner = taken_[side].owner(at_start ? own.first : own.second - 1);
        if (!owner) return;
        const size_t n = *owner;
        const Range other = range(chosen_[n], side);
        const auto [left, right] = at_start ? std::pair(other, own) : std::pair(own, other);
        if (left.first >= right.first || left.second >= right.second) return;
        if ((at_start ? own.second - other.second : other.first - own.first) < kLeastOverhang) return;

        std::vector<std::pair<Index, Index>> edits;  // by place: what the candidate gains by having it
        list_edits(chosen_[n], side, {right.first, left.second}, 1, edits);
        list_edits(candidate, side, {right.first, left.second}, -1, edits);
        std::sort(edits.begin(), edits.end());
        if (at_start) std::reverse(edits.begin(), edits.end());
        Index gain = 0, most = 0, cut = 0;
        for (size_t k = 0; k < edits.size(); ++k) {
            gain += edits[k].second;
            const bool last_here = k + 1 == edits.size() || edits[k + 1].first != edits[k].first;
            if (last_here && gain > most) most = gain, cut = edits[k].first;
        }
        if (!most) return;
        release(n);
        clip(chosen_[n], side, at_start ? Range(other.first, cut) : Range(cut + 1, other.second));
        take(n);
    }

    void list_edits(const Extension& of, int side, Range within, Index sign,
                    std::vector<std::pair<Index, Index>>& edits) const {
        for (size_t k = 1; k < of.matches.size(); ++k) {
            const Index place = !side          ? of.matches[k - 1].a_end()
                                : on_minus(of) ? b_.mirrored(of.matches[k].j)
                                               : of.matches[k - 1].b_end();
            if (within.first <= place && place < within.second) edits.emplace_back(place, sign * of.edits_before(k));
        }
    }

    void clip(Extension& whole, int side, Range kept) const {
        if (side && on_minus(whole)) kept = {b_.mirrored(kept.second), b_.mirrored(kept.first)};
        std::vector<ExactMatch> inside;
        for (const ExactMatch& match : whole.matches) {
            const Index start = side ? match.j : match.i, skipped = std::max(kept.first - start, 0);
            const Index size = std::min(match.size, kept.second - start) - skipped;
            if (size > 0) inside.push_back({match.i + skipped, match.j + skipped, size});
        }
        whole.matches = std::move(inside);
        trim(whole);
    }

    std::vector<Extension> free_parts(const Extension& candidate) const {
        std::vector<Extension> parts;
        Index a_limit = 0, b_limit = 0;  // of the last part
        for (ExactMatch match : candidate.matches) {
            while (match.size > 0) {
                Index step = std::min({match.size, a_limit - match.i, b_limit - match.j});
                if (step > 0) {
                    parts.back().matches.push_back({match.i, match.j, step});
                } else if (!(step = std::max(taken_[0].next_free(match.i) - match.i,
                                             taken_[1].next_free(match.j) - match.j))) {
                    parts.emplace_back();
                    a_limit = taken_[0].next_taken(match.i), b_limit = taken_[1].next_taken(match.j);
                }
                match = {match.i + step, match.j + step, match.size - step};
            }
        }
        return parts;
    }

    SharedStretch described(const Extension& of, const std::vector<GenomeSeed>& unique) const {
        const auto [i, i_end] = range(of, 0);
        const auto [j, j_end] = range(of, 1);
        const Index a_contig = a_.contig_at(i), b_contig = b_.contig_at(j), a_origin = a_.start_of(a_contig);
        const Index b_start = on_minus(of) ? b_.end_of(b_contig) - j_end : j - b_.start_of(b_contig);
        const auto seeds_before = [&](Index place) {
            const auto is_before = [place](GenomeSeed seed) { return seed.position() < place; };
            return Index(std::partition_point(unique.begin(), unique.end(), is_before) - unique.begin());
        };
        const Index seeds = std::max(seeds_before(j_end - index_.k() + 1) - seeds_before(j), 0);
        return {a_contig,     i - a_origin, i_end - a_origin, b_contig, b_start, b_start + (j_end - j),
                on_minus(of), of.score(),   of.edits(),       seeds};
    }

    const GenomeIndex& index_;
    const Genome &a_, &b_;
    const std::array<bool, 2> strands_;
    Job& job_;
    Extender extender_;
    std::vector<Extension> candidates_, chosen_;
    std::vector<size_t> open_;                              // the candidates that reach the latest seed of B
    std::priority_queue<std::pair<Index, int64_t>> queue_;  // a score, and minus the number of its candidate
    std::array<Taken, 2> taken_;                            // of A, and of both strands of B
};

}  // namespace

std::vector<SharedStretch> shared_stretches(const GenomeIndex& a, const std::vector<std::string_view>& b, bool plus,
                                            bool minus, Job& job) {
    const Genome query(b, kBlankOfQuery, true);
    return StretchFinder(a, query, plus, minus, job).find();
}

}  // namespace align

#include "engines/seeds/forced.hpp"

#include <cmath>
#include <numeric>

#include "engines/lattice/gap_table.hpp"
#include "engines/seeds/kmers.hpp"
#include "engines/strips/problem.hpp"

namespace align {
namespace {

constexpr Score kMostPathLoss = Score{1} << 61;
constexpr Index kMostHullLengths = 1 << 20;
constexpr double kMostNearComparisons = 40;  // for each letter

// Chooses k. Short k-mers prove more for each letter, until too many of them recur by chance.
Index best_kmer_length(Sequence own, Sequence other, int edits) {
    const double equal = std::max(chance_of_equal(own, other), edits > 1 ? 0.25 : 0);
    Index best = kLongestKmer;
    double most = 0, exact = 1.5 * other.size * equal;  // how often a k-mer is expected in the other sequence
    for (Index length = 2; length <= kLongestKmer; ++length) {
        exact *= equal;
        const double near = exact * (1 + length * (1 - equal) / equal);
        const double proof = (std::exp(-exact) + (edits > 1 ? std::exp(-near) : 0)) / length;
        if (proof > most && length >= 2 * edits) best = length, most = proof;
    }
    return best;
}

// Returns the best score of each code against any of `letters`.
template <class Scores>
std::array<Score, kCodes> best_scores(uint32_t letters, Scores score) {
    std::array<Score, kCodes> best{};
    for (int x = 0; x < kPadding; ++x) {
        best[x] = INT64_MIN / 4;
        for (uint32_t rest = letters; rest; rest &= rest - 1)
            best[x] = std::max(best[x], score(x, __builtin_ctz(rest)));
    }
    return best;
}

// One k-mer, and what the path does along it.
struct PathKmer {
    Score loss = 0;
    Index partner = -1;   // the position that its first letter is paired with, if the second follows it there
    uint8_t edits = 0;    // a rival has at least so many in it
    bool gapped = false;  // the path has a gap or a free end here
    bool vague = false;
};

class PathKmers {
public:
    explicit PathKmers(const LossModel& losses)
        : losses_(losses),
          own_(losses.own),
          other_(losses.other),
          kmers_(own_.size / losses.kmer_length + 1, {0, -1, uint8_t(losses.proof.edits)}) {
        for (Index i = 0; losses.vague_codes && i < own_.size; ++i) {
            if (losses.vague_codes >> own_[i] & 1) kmers_[i / losses.kmer_length] = {0, -1, 0, false, true};
        }
    }

    // Records the path's loss along each k-mer. A gap's loss goes to the k-mer of the letter after it.
    void follow(const Path& path) {
        const Index kmer_length = losses_.kmer_length;
        const KmerReader reader(kmer_length);
        const bool of_a = losses_.proof.kmers_of_a;
        Index i = 0, j = 0;
        const auto skip = [&](Index own_letters, Index other_letters) {
            Score loss = losses_.other_share * other_letters;
            for (const Index end = i + own_letters; i < end; ++i) loss += losses_.own_share[own_[i]];
            j += other_letters;
            return loss;
        };
        const auto charge = [](PathKmer& kmer, Score loss) { kmer.loss += loss, kmer.gapped |= loss > 0; };

        // At a free end, a rival can leave a k-mer unfinished, or differ without a gap.
        const Ends ends = losses_.ends;
        const Score unfinished = losses_.proof.edits * losses_.edit_loss;
        const Score before = of_a ? skip(path.a_start, path.b_start) : skip(path.b_start, path.a_start);
        charge(kmers_.front(), before + unfinished * (ends.a_start || ends.b_start));
        for (auto run = path.runs.rbegin(); run != path.runs.rend(); ++run) {
            if (run->move != Move::Pair) {
                const Score shares = (run->move == Move::Delete) == of_a ? skip(run->length, 0) : skip(0, run->length);
                charge(kmers_[i / kmer_length], 2 * losses_.costs.gap(run->length) + shares);
                continue;
            }
            for (Index left = run->length, number = i / kmer_length; left > 0; ++number) {
                PathKmer& kmer = kmers_[number];
                const Index count = std::min(left, (number + 1) * kmer_length - i);
                const bool exact = losses_.equal_is_best && !kmer.vague;
                const bool perfect = exact && left >= kLongestKmer && reader.at(own_, i) == reader.at(other_, j);
                if (!perfect) kmer.loss += pairs_loss(i, j, count, exact);
                if (i == number * kmer_length && left > 1) kmer.partner = j;
                i += count, j += count, left -= count;
            }
        }
        charge(kmers_.back(), skip(own_.size - i, other_.size - j) + unfinished * (ends.a_end || ends.b_end));
    }

    // Marks each k-mer that the other sequence has anywhere but where the path pairs it. It may mark too many.
    void find_recurrences(Job& job) {
        const Index kmer_length = losses_.kmer_length, count = (own_.size - kLongestKmer) / kmer_length + 1;
        const KmerReader reader(kmer_length);
        const int bits = 33 - __builtin_clz(count), filter_bits = bits + 4;
        const size_t mask = (size_t{1} << bits) - 1;
        std::vector<Index> numbers(mask + 1, -1);
        std::vector<uint64_t> filter((size_t{1} << filter_bits) / 64 + 1);
        const auto slot_of = [&](Kmer letters) {
            size_t slot = KmerReader::hash(letters) >> (64 - bits);
            while (numbers[slot] >= 0 && reader.at(own_, numbers[slot] * kmer_length) != letters)
                slot = (slot + 1) & mask;
            return slot;
        };
        for (size_t number = count; number < kmers_.size(); ++number) kmers_[number].edits = 0;
        for (Index number = 0; number < count; ++number) {
            const Kmer letters = reader.at(own_, number * kmer_length);
            const uint64_t bit = KmerReader::hash(letters) >> (64 - filter_bits);
            filter[bit / 64] |= uint64_t{1} << bit % 64;
            Index& known = numbers[slot_of(letters)];
            if (known >= 0) kmers_[known].edits = kmers_[number].edits = 0;
            known = number;
        }

        constexpr Index kPart = 1 << 10;
        Index paired = 0;
        const auto scan = [&](Sequence part, Index offset, Index positions) {
            Index passed[kPart], size = 0;  // gathered first, since no processor could predict a branch for them
            for (Index j = 0; j < positions; ++j) {
                const uint64_t bit = KmerReader::hash(reader.at(part, j)) >> (64 - filter_bits);
                passed[size] = j;
                size += filter[bit / 64] >> bit % 64 & 1;
            }
            for (const Index j : Items<Index>{passed, size}) {
                // The k-mer that is paired here has been compared with all others.
                while (paired < count && kmers_[paired].partner < offset + j) ++paired;
                const Kmer letters = reader.at(part, j);
                const bool own = paired < count && kmers_[paired].partner == offset + j;
                if (own && reader.at(own_, paired * kmer_length) == letters) continue;
                const Index number = numbers[slot_of(letters)];
                if (number >= 0 && kmers_[number].partner != offset + j) kmers_[number].edits = 0;
            }
        };
        const Index body = other_.size - kLongestKmer;
        for (Index start = 0; start < body; start += kPart) {
            scan({other_.codes + start, other_.size - start}, start, std::min(kPart, body - start));
            job.tick(4 * kPart);
        }
        uint8_t tail[2 * kLongestKmer] = {};
        std::memcpy(tail, other_.codes + body, kLongestKmer);
        scan({tail, sizeof tail}, body, kLongestKmer - kmer_length + 1);
    }

    // The same for copies with up to one mismatch, which share one half with their k-mer. Letters are folded to two
    // bits, which can only mark more. Returns false if repeats make that too slow.
    bool find_near_recurrences(Job& job) {
        const Index length = losses_.kmer_length, count = Index(kmers_.size()) - 1;
        const auto roll = [length](uint32_t word, uint8_t code) { return word >> 2 | (code & 3u) << 2 * (length - 1); };
        struct Entry {
            uint32_t word;
            Index number;
        };
        std::vector<uint32_t> words(count);
        for (Index number = 0; number < count; ++number) {
            for (Index k = 0; k < length; ++k) words[number] = roll(words[number], own_[number * length + k]);
        }
        double comparisons = kMostNearComparisons * other_.size;
        std::vector<Entry> entries(count);
        for (const int shift : {0, length / 2 * 2}) {
            const uint32_t mask = (1u << (shift ? 2 * length - shift : length / 2 * 2)) - 1;
            std::vector<Index> starts(mask + 2);
            for (const uint32_t word : words) ++starts[word >> shift & mask];
            std::partial_sum(starts.begin(), starts.end(), starts.begin());
            for (Index number = 0; number < count; ++number) {
                entries[--starts[words[number] >> shift & mask]] = {words[number], number};
            }
            // A copy may hang over either end by one letter.
            uint32_t word = 0;
            for (Index j = 0; j < length - 2; ++j) word = roll(word, other_[j]);
            for (Index j = -1; j + length <= other_.size + 1; ++j) {
                word = roll(word, j + length <= other_.size ? other_[j + length - 1] : 0);
                const Index* const bucket = &starts[word >> shift & mask];
                for (const Entry entry : Items<const Entry>{entries.data() + bucket[0], bucket[1] - bucket[0]}) {
                    const uint32_t bits = entry.word ^ word, differing = (bits | bits >> 1) & 0x55555555;
                    if (differing & (differing - 1)) continue;
                    PathKmer& kmer = kmers_[entry.number];
                    if (kmer.partner != j || j < 0) kmer.edits = std::min<uint8_t>(kmer.edits, differing != 0);
                }
                if ((comparisons -= bucket[1] - bucket[0]) < 0) return false;
                job.tick(4 + bucket[1] - bucket[0]);
            }
        }
        return true;
    }

    // Marks each run of k-mers along which a rival might lose as little as the path. The first and last k-mer of a run
    // may lie in a rival's detour only in part, and so vouch for nothing. Every pair of an unmarked k-mer is forced.
    std::vector<bool> doubts() const {
        const Index count = Index(kmers_.size());
        const Score margin = losses_.costs.margin;
        const auto vouched = [&](Index k) { return kmers_[k].edits * losses_.edit_loss; };

        // `excess` is the path's loss less the rival's, up to some k-mer. `lows` has its least at any start so far.
        std::vector<Score> lows(count);
        Score excess = 0;
        for (Index k = 0; k < count; excess += kmers_[k++].loss) {
            if (std::max(excess, kmers_[k].loss) > kMostPathLoss) return std::vector<bool>(count, true);
            excess -= vouched(k);
            lows[k] = k ? std::min(lows[k - 1], excess) : excess;
        }

        // Where the path has no gap, a rival has two. So the runs that end at k start at `near` or before it.
        const auto weight = [&](Index k) { return kmers_[k].gapped ? losses_.two_gaps : kmers_[k].loss; };
        std::vector<bool> doubtful(count);
        Index near = count, doubted = count;
        Score weights = 0;
        for (Index k = count; k-- > 0; excess -= kmers_[k].loss, weights -= weight(k)) {
            excess += vouched(k);
            while (near > 0 && (near > k || weights < losses_.two_gaps - margin)) weights += weight(--near);
            if (weights >= losses_.two_gaps - margin && lows[near] <= excess + margin) {
                doubted = std::min(doubted, near);
                while (doubted > 0 && lows[doubted - 1] <= excess + margin) --doubted;
            }
            doubtful[k] = doubted <= k;
        }
        return doubtful;
    }

    // Picks forced pairs: the wanted ones, and where those fail, the first pairs of k-mers that lose nothing.
    std::vector<Anchor> pick(const std::vector<bool>& doubtful, const std::vector<Anchor>& wanted, Index apart) const {
        const bool of_a = losses_.proof.kmers_of_a;
        const auto own_position = [of_a](Anchor pair) { return of_a ? pair.i : pair.j; };
        std::vector<Anchor> pairs;
        auto wish = wanted.begin();
        for (Index k = 0, next = wanted.empty() ? 0 : 2 * apart; k < Index(doubtful.size()); ++k) {
            const PathKmer& kmer = kmers_[k];
            const Index along = k * losses_.kmer_length;
            const bool safe = !doubtful[k] && !kmer.vague;
            for (; wish != wanted.end() && own_position(*wish) < along + losses_.kmer_length; ++wish) {
                if (safe) pairs.push_back(*wish);
                next = safe ? along + 3 * apart : std::min(next, along);
            }
            if (!safe || along < next || kmer.loss > 0 || kmer.partner < 0) continue;
            pairs.push_back(of_a ? Anchor{along, kmer.partner} : Anchor{kmer.partner, along});
            next = along + apart;
        }
        return pairs;
    }

private:
    // With `exact`, no match loses anything.
    Score pairs_loss(Index i, Index j, Index count, bool exact) const {
        Score loss = 0;
        for (Index k = 0; k < count; ++k) {
            if (exact) k += common_prefix(own_.codes + i + k, other_.codes + j + k, count - k);
            if (k < count) loss += losses_.pair(own_[i + k], other_[j + k]);
        }
        return loss;
    }

    const LossModel& losses_;
    const Sequence own_, other_;
    std::vector<PathKmer> kmers_;
};

}  // namespace

// Each range of lengths has a lower hull of its own, so that a short segment is not held to the cost of far longer
// gaps.
ProofCosts::ProofCosts(const Matrix& matrix, GapTable table, Index longest, Score margin, Job& job)
    : matrix(matrix), gap([table](Index length) { return table[length]; }), concave(false), margin(margin) {
    for (Index first = kShortGap, size; first <= longest; first += size) {
        size = std::min({first / 2, kMostHullLengths, longest - first + 1});
        const std::vector<Index> hull = lower_hull(table, first, first + size - 1);
        corners.insert(corners.end(), hull.begin(), hull.end());
        job.tick(size);
    }
}

// Visits the lengths at which a gap may lose least. Under a concave cost, those are the shortest and the longest.
// Under any other they are the short ones, and the corners up to the first that no gap exceeds.
template <class Visit>
void LossModel::each_length(Visit visit) const {
    const Index longest = std::max(own.size, other.size), few = 2 * kmer_length + 2;
    const Index last = costs.concave ? longest : std::min(longest, ProofCosts::kShortGap - 1);
    for (Index length = 1; length <= last; ++length) {
        if (costs.concave && length > few) length = std::max(length, longest - few);
        visit(length, costs.gap(length), false);
    }
    if (last == longest) return;
    for (const Index corner : costs.corners) {
        visit(corner, costs.gap(corner), true);
        if (corner >= longest) break;
    }
}

LossModel::LossModel(const ProofCosts& costs, Proof proof, Ends ends, Sequence a, Sequence b)
    : costs(costs), proof(proof), ends(ends), own(proof.kmers_of_a ? a : b), other(proof.kmers_of_a ? b : a) {
    if (ends.stop_anywhere() || std::min(a.size, b.size) < kLongestKmer) return;
    const uint32_t own_letters = letters_of(own), other_letters = letters_of(other);
    const auto gains = best_scores(other_letters, [&](int x, int y) { return score(x, y); });
    const auto unequal = best_scores(other_letters, [&](int x, int y) { return x == y ? -kForbidden : score(x, y); });
    const auto each_code = [](uint32_t codes, auto visit) {
        for (; codes; codes &= codes - 1) visit(__builtin_ctz(codes));
    };
    Score best = INT64_MIN, mismatch = kForbidden;
    each_code(own_letters, [&](int x) { best = std::max(best, gains[x]); });
    each_code(own_letters, [&](int x) {
        const bool vague = gains[x] == unequal[x] || (gains[x] < best && 4 * gains[x] <= best);
        vague_codes |= uint32_t(vague) << x;
        if (!vague) mismatch = std::min(mismatch, 2 * (gains[x] - unequal[x]));
    });
    if (vague_codes == own_letters || (ends.any_free() && best < 0)) return;  // an overhang must not gain
    kmer_length = best_kmer_length(own, other, proof.edits);

    // Tilt for as long as every gap still loses as much as the mismatches that a k-mer vouches for.
    other_share = best;
    if (proof.tilted) {
        Score least = ends.any_free() ? 0 : -kForbidden;
        each_length([&](Index length, Score cost, bool) {
            const Score lacking = proof.edits * mismatch - 2 * cost;
            if (Int128(least) * length < lacking) least = lacking / length + (lacking % length > 0);
        });
        other_share = std::min(best, least);
    }

    Score least_share = INT64_MAX, least_telling_share = INT64_MAX;
    each_code(own_letters, [&](int x) {
        own_share[x] = std::max(2 * gains[x] - other_share, other_share);
        least_share = std::min(least_share, own_share[x]);
        if (vague_codes >> x & 1) return;
        least_telling_share = std::min(least_telling_share, own_share[x]);
        equal_is_best &= pair(x, x) == 0;
    });
    edit_loss = mismatch;
    const bool own_free = proof.kmers_of_a ? ends.a_start || ends.a_end : ends.b_start || ends.b_end;
    if (own_free) edit_loss = std::min(edit_loss, least_telling_share * kmer_length / proof.edits);
    bound_by_gaps(least_telling_share - other_share);
    two_gaps += least_share - other_share;
    if (edit_loss <= costs.margin) edit_loss = 0;
}

// Lowers `edit_loss` until every gap pays for the edits that it stands for. Each letter of a k-mer that is not vague
// earns `surplus` more than a letter of the other sequence.
void LossModel::bound_by_gaps(Score surplus) {
    const auto pay = [&](Int128 loss, Index edits) {
        if (loss < Int128(edit_loss) * edits) edit_loss = Score(std::max<Int128>(loss / edits, 0));
    };
    Int128 cheapest = kForbidden;
    Index touched = 1, reach = 1;  // a gap of up to `reach` letters touches no more k-mers than this
    each_length([&](Index length, Score cost, bool corner) {
        const Int128 loss = 2 * Int128(cost) + Int128(other_share) * length;
        cheapest = std::min(cheapest, loss);
        if (length > reach) touched = (length - 2) / kmer_length + 2, reach = (touched - 1) * kmer_length + 1;
        if (length == 1) return;
        // The gap has one letter or more of its first and last k-mer. Each such letter is an edit, up to the most.
        for (Index outer = 2; outer <= 2 * proof.edits; ++outer) {
            // A corner answers for the lengths beside it too, so its count of whole k-mers is rounded up.
            const Index most = touched - 2 + (corner ? 1 : -((touched - 2) * kmer_length + outer > length));
            for (const Index inner : {0, most}) {
                if (most >= 0) pay(loss + Int128(surplus) * (inner * kmer_length + outer), inner * proof.edits + outer);
            }
        }
    });
    pay(cheapest, proof.edits);
    two_gaps = 2 * Score(std::max<Int128>(cheapest, 0));
}

bool a_gains_less(const Matrix& matrix, Sequence a, Sequence b) {
    constexpr Index kSampleEvery = 16;
    const auto total = [](Sequence sequence, const std::array<Score, kCodes>& gains) {
        double sum = 0;
        for (Index i = 0; i < sequence.size; i += kSampleEvery) sum += double(gains[sequence[i]]);
        return sum;
    };
    const double of_a = total(a, best_scores(letters_of(b), [&](int x, int y) { return matrix[x][y]; }));
    const double of_b = total(b, best_scores(letters_of(a), [&](int x, int y) { return matrix[y][x]; }));
    return of_a == of_b ? a.size <= b.size : of_a < of_b;
}

std::vector<Anchor> forced_pairs(const LossModel& losses, const Path& path, const std::vector<Anchor>& wanted,
                                 Index apart, Job& job) {
    PathKmers kmers(losses);
    kmers.follow(path);
    if (losses.proof.edits == 1) {
        kmers.find_recurrences(job);
    } else if (!kmers.find_near_recurrences(job)) {
        return {};
    }
    return kmers.pick(kmers.doubts(), wanted, apart);
}

}  // namespace align

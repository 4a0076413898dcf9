#include "engines/seeds/forced.hpp"

#include <cmath>

#include "engines/seeds/kmers.hpp"
#include "engines/strips/problem.hpp"

namespace align {
namespace {

constexpr Score kNoLoss = INT64_MIN / 2;

// Chooses k. Short k-mers prove more for each letter, until too many of them recur by chance.
Index best_kmer_length(Sequence own, Sequence other) {
    const double equal = chance_of_equal(own, other);
    const auto proof = [&](Index length) { return std::exp(-1.5 * other.size * std::pow(equal, length)) / length; };
    Index best = kLongestKmer;
    for (Index length = 2; length < kLongestKmer; ++length) best = proof(length) > proof(best) ? length : best;
    return best;
}

// One k-mer, and what the path does along it.
struct PathKmer {
    Score loss = 0;
    Index partner = -1;   // the position that its first letter is paired with, if any
    bool recurs = false;  // another alignment might match it exactly
};

class PathKmers {
public:
    PathKmers(const LossModel& losses, Sequence a, Sequence b)
        : losses_(losses),
          a_(a),
          b_(b),
          own_(losses.kmers_of_a ? a : b),
          other_(losses.kmers_of_a ? b : a),
          kmers_(own_.size / losses.kmer_length + 1) {}

    // Records the path's loss along each k-mer. A gap's loss goes to the k-mer of the letter after it.
    void follow(const Path& path) {
        const Index kmer_length = losses_.kmer_length;
        const KmerReader reader(kmer_length);
        Index i = path.a_start, j = path.b_start;
        const Index &along = losses_.kmers_of_a ? i : j, &across = losses_.kmers_of_a ? j : i;
        for (auto run = path.runs.rbegin(); run != path.runs.rend(); ++run) {
            if (run->move != Move::Pair) {
                (run->move == Move::Delete ? i : j) += run->length;
                kmers_[along / kmer_length].loss += losses_.gap(run->length);
                continue;
            }
            for (Index left = run->length, number = along / kmer_length; left > 0; ++number) {
                const Index count = std::min(left, (number + 1) * kmer_length - along);
                const bool perfect =
                    losses_.equal_is_best && left >= kLongestKmer && reader.at(a_, i) == reader.at(b_, j);
                for (Index k = 0; !perfect && k < count; ++k) {
                    kmers_[number].loss += 2 * (losses_.best - losses_.matrix[a_[i + k]][b_[j + k]]);
                }
                if (along == number * kmer_length) kmers_[number].partner = across;
                i += count, j += count, left -= count;
            }
        }
        // At a free end, a rival can leave a k-mer unfinished, or differ without a gap.
        const Ends ends = losses_.ends;
        const Score before = Score(path.a_start) + path.b_start, after = Score(a_.size - i) + (b_.size - j);
        kmers_.front().loss += before * losses_.best + losses_.kmer_loss * (ends.a_start || ends.b_start);
        kmers_.back().loss += after * losses_.best + losses_.kmer_loss * (ends.a_end || ends.b_end);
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
        for (size_t number = count; number < kmers_.size(); ++number) kmers_[number].recurs = true;
        for (Index number = 0; number < count; ++number) {
            const Kmer letters = reader.at(own_, number * kmer_length);
            const uint64_t bit = KmerReader::hash(letters) >> (64 - filter_bits);
            filter[bit / 64] |= uint64_t{1} << bit % 64;
            Index& known = numbers[slot_of(letters)];
            if (known >= 0) kmers_[known].recurs = kmers_[number].recurs = true;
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
                if (number >= 0 && kmers_[number].partner != offset + j) kmers_[number].recurs = true;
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

    // Returns the forced pairs. From each side it tracks `excess`: the most by which the path's loss exceeds what a
    // rival must lose, over any run of k-mers that ends here and has a loss. The furthest k-mer may be in the run only
    // in part.
    std::vector<Anchor> forced(Index apart) const {
        const auto advance = [this](Score excess, const PathKmer& kmer) {
            excess = std::max(excess + kmer.loss - (kmer.recurs ? 0 : losses_.kmer_loss), kNoLoss);
            return kmer.loss > 0 ? std::max(excess, kmer.loss) : excess;
        };
        std::vector<bool> safe_after(kmers_.size());
        Score excess = kNoLoss;
        for (size_t k = kmers_.size(); k-- > 0; excess = advance(excess, kmers_[k])) {
            safe_after[k] = excess < -losses_.margin;
        }
        std::vector<Anchor> pairs;
        Index next = 0;
        excess = kNoLoss;
        for (size_t k = 0; k < kmers_.size(); excess = advance(excess, kmers_[k++])) {
            const PathKmer& kmer = kmers_[k];
            const Index along = Index(k) * losses_.kmer_length;
            if (along < next || kmer.loss > 0 || kmer.partner < 0) continue;
            if (!safe_after[k] || excess >= -losses_.margin) continue;
            pairs.push_back(losses_.kmers_of_a ? Anchor{along, kmer.partner} : Anchor{kmer.partner, along});
            next = along + apart;
        }
        return pairs;
    }

private:
    const LossModel& losses_;
    const Sequence a_, b_, own_, other_;
    std::vector<PathKmer> kmers_;
};

}  // namespace

LossModel::LossModel(const Matrix& matrix, std::function<Score(Index)> gap_cost, Ends ends, Score tolerance,
                     bool concave, Sequence a, Sequence b)
    : matrix(matrix), ends(ends), margin(kMostTiedSteps * tolerance), gap_(std::move(gap_cost)) {
    const uint32_t a_letters = letters_of(a), b_letters = letters_of(b);
    Score unequal = INT64_MIN / 4;
    for (int x = 0; x < kPadding; ++x) {
        for (int y = 0; y < kPadding && (a_letters >> x & 1); ++y) {
            if (!(b_letters >> y & 1)) continue;
            best = std::max(best, matrix[x][y]);
            if (x != y) unequal = std::max(unequal, matrix[x][y]);
        }
    }
    for (int x = 0; x < kPadding; ++x) equal_is_best &= !((a_letters & b_letters) >> x & 1) || matrix[x][x] == best;

    // An overhang must not gain, and one of the k-mers' own sequence must lose as much as they do.
    const bool a_free = ends.a_start || ends.a_end, b_free = ends.b_start || ends.b_end;
    kmers_of_a = a_free == b_free ? a.size <= b.size : b_free;
    if (ends.stop_anywhere() || ((a_free || b_free) && best < 0)) return;
    if (std::min(a.size, b.size) < kLongestKmer) return;
    kmer_length = kmers_of_a ? best_kmer_length(a, b) : best_kmer_length(b, a);

    Score least = std::min(2 * (best - unequal), gap(1));
    if (a_free && b_free) least = std::min(least, best * kmer_length);
    for (Index length = 2, longest = std::max(a.size, b.size), broken = 2; length <= longest; ++broken) {
        // Under a concave cost, the loss for each k-mer is least for the shortest gaps or for the longest.
        if (const Index skipped = (longest - length) / kmer_length - 1; concave && broken == 3 && skipped > 0) {
            length += skipped * kmer_length, broken += skipped;
        }
        Score cheapest = INT64_MAX;
        for (const Index last = std::min(length + kmer_length - 1, longest); length <= last; ++length) {
            cheapest = std::min(cheapest, gap(length));
        }
        if (cheapest < __int128(least) * broken) least = cheapest / broken;
    }
    kmer_loss = least > margin ? least : 0;
}

std::vector<Anchor> forced_pairs(const LossModel& losses, const Path& path, Sequence a, Sequence b, Index apart,
                                 Job& job) {
    PathKmers kmers(losses, a, b);
    kmers.follow(path);
    kmers.find_recurrences(job);
    return kmers.forced(apart);
}

}  // namespace align

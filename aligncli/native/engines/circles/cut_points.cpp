#include "engines/circles/cut_points.hpp"

#include <cmath>

#include "core/path.hpp"
#include "engines/seeds/kmers.hpp"
#include "engines/strips/problem.hpp"

namespace align {
namespace {

constexpr Index kNowhereOnCircle = -1, kOftenOnCircle = -2;
constexpr double kChanceOnCircle = 0.08;  // that the circle has a k-mer by chance, at most
constexpr int kKmersInLine = 4;
constexpr Index kDriftInLine = 32;  // diagonals
constexpr Index kFarFromEnd = 256;  // letters

}  // namespace

// A scheme as losses against an ideal in which each letter of B gains its best score with a letter of A, or more.
struct CircleLosses {
    // `sign` says which unpaired letters are made as cheap as can be: those of B if it is 1, and those of A if -1.
    CircleLosses(const CircleCosts& costs, Sequence a, Sequence b, Index k, int sign) : costs(costs) {
        const uint32_t a_letters = letters_of(a), b_letters = letters_of(b);
        Score mismatch = -kUnreachable, gain = -kUnreachable;
        for (int y = 0; y < kPadding; ++y) {
            Score unequal = kUnreachable / 2;
            for (int x = 0; x < kPadding; ++x) {
                if (x != y && (a_letters >> x & 1)) unequal = std::max(unequal, costs.matrix[x][y]);
            }
            const Score equal = a_letters >> y & 1 ? costs.matrix[y][y] : kUnreachable;
            gains[y] = std::max(equal, unequal);
            if (!(b_letters >> y & 1) || equal < 0 || equal <= unequal) continue;
            telling |= uint32_t{1} << y;
            mismatch = std::min(mismatch, equal - unequal), gain = std::min(gain, equal);
        }
        if (!telling) return;
        for (Score& each : gains) each = std::max(each, gain);

        const Index longest = std::max(a.size, b.size);
        Score slope = costs.gap(1);
        for (Index length = 2; sign && length <= longest; ++length) {
            if (costs.gap(length) < Int128(slope) * length) slope = costs.gap(length) / length;
        }
        if (sign > 0) shift = std::max<Score>(gain + (costs.b_may_hang ? 0 : slope) - (mismatch + k - 1) / k, 0);
        if (sign < 0 && !costs.a_may_hang) shift = -slope;
        if (sign && !shift) return;

        // A deletion breaks one k-mer, an insertion as many as it touches, and an overhang those that it holds.
        broken = costs.b_may_hang ? std::min(mismatch, k * (gain - shift)) : mismatch;
        for (Index length = 1, touched = 1; length <= longest; ++length) {
            touched += length == 2 + (touched - 1) * k;
            const Score cost = costs.gap(length), inserted = cost + (gain - shift) * length;
            broken = std::min(broken, cost + shift * length);
            if (inserted < Int128(broken) * touched) broken = inserted / touched;
        }
    }

    const CircleCosts& costs;
    std::array<Score, kCodes> gains{};
    Score shift = 0;       // each unpaired letter of A loses so much more, and each of B so much less
    uint32_t telling = 0;  // a bit for each letter that scores best against itself alone, which N does not
    Score broken = 0;      // the least that is lost for each k-mer of such letters that is not matched exactly
};

namespace {

// One k-mer of B, and what an alignment does along it.
struct CircleKmer {
    Score loss = 0;
    Index partner = -1;    // the place in A with which its first letter is paired, if any
    Score rival_loss = 0;  // what an alignment must lose here if it shares none of these pairs
};

// Records an alignment's loss along each k-mer. All of a gap's goes to the k-mer of B in which it starts. The last
// entry stands for the letters that are left over.
std::vector<CircleKmer> follow_on_circle(const CircleLosses& losses, Sequence a, Sequence b, Index k,
                                         CircleKmers::Pair start, std::string_view cigar) {
    const CircleCosts& costs = losses.costs;
    std::vector<CircleKmer> kmers(b.size / k + 1);
    Index i = start.first, j = 0;
    const auto overhang = [&](Index stop) {
        for (; j < stop; ++j) kmers[j / k].loss += losses.gains[b[j]] - losses.shift;
    };
    overhang(start.second);
    each_operation(cigar, [&](int64_t length, char operation) {
        ensure(operation == 'D' ? length <= a.size : j + length <= b.size, "an alignment is longer than its circle");
        if (operation == 'D' || operation == 'I') {
            const Index size = Index(length);
            if (operation == 'D') {
                kmers[j / k].loss += costs.gap(size) + losses.shift * size, i += size;
                return;
            }
            Score& loss = kmers[j / k].loss;
            loss += costs.gap(size);
            for (const Index stop = j + size; j < stop; ++j) loss += losses.gains[b[j]] - losses.shift;
            return;
        }
        for (Index place = i % a.size, number = j / k, within = j % k; length > 0; --length, ++i, ++j) {
            if (within == 0) kmers[number].partner = i;
            kmers[number].loss += losses.gains[b[j]] - costs.matrix[a[place]][b[j]];
            if (++place == a.size) place = 0;
            if (++within == k) within = 0, ++number;
        }
    });
    overhang(b.size);
    kmers.back().loss += losses.shift * (a.size - (i - start.first));
    return kmers;
}

}  // namespace

CircleKmers::CircleKmers(Sequence a, Sequence b, Job& job) : a_(a), b_(b) {
    ensure(std::min(a.size, b.size) >= kLongestKmer && !a.wide(), "a circle has no k-mers");
    const double length = std::log(kChanceOnCircle / a.size) / std::log(chance_of_equal(a, b));
    k_ = std::min(Index(std::ceil(length)), kLongestKmer);
    const KmerReader reader(k_);
    const Index count = (b.size - kLongestKmer) / k_ + 1;
    const int bits = 33 - __builtin_clz(count), filter_bits = bits + 4;

    // Equal k-mers of B share the slot of the first, which collects their places.
    std::vector<Index> numbers(size_t{1} << bits, -1), firsts(count);
    std::vector<bool> filter(size_t{1} << filter_bits);
    const auto entry_of = [&](Kmer letters) -> Index& {
        size_t slot = KmerReader::hash(letters) >> (64 - bits);
        while (numbers[slot] >= 0 && reader.at(b, numbers[slot] * k_) != letters) ++slot &= numbers.size() - 1;
        return numbers[slot];
    };
    for (Index number = 0; number < count; ++number) {
        const Kmer letters = reader.at(b, number * k_);
        filter[KmerReader::hash(letters) >> (64 - filter_bits)] = true;
        Index& entry = entry_of(letters);
        firsts[number] = entry = entry < 0 ? number : entry;
        job.tick(k_);
    }

    places_.assign(count, kNowhereOnCircle);
    constexpr Index kPart = 1 << 10;
    const auto scan = [&](Sequence part, Index offset, Index positions) {
        Index passed[kPart], size = 0;  // gathered first, since a branch for each could not be predicted
        for (Index i = 0; i < positions; ++i) {
            passed[size] = i;
            size += filter[KmerReader::hash(reader.at(part, i)) >> (64 - filter_bits)];
        }
        for (const Index i : Items<Index>{passed, size}) {
            const Index number = entry_of(reader.at(part, i));
            if (number >= 0) places_[number] = places_[number] == kNowhereOnCircle ? offset + i : kOftenOnCircle;
        }
        job.tick(4 * positions);
    };
    const Index body = a.size - kLongestKmer;
    for (Index i = 0; i < body; i += kPart) scan({a.codes + i, a.size - i}, i, std::min(kPart, body - i));
    uint8_t origin[2 * kLongestKmer];
    std::memcpy(origin, a.codes + body, kLongestKmer);
    std::memcpy(origin + kLongestKmer, a.codes, kLongestKmer);
    scan({origin, sizeof origin}, body, kLongestKmer);
    for (Index number = 0; number < count; ++number) places_[number] = places_[firsts[number]];
}

double CircleKmers::share() const {
    return 1 - double(std::count(places_.begin(), places_.end(), kNowhereOnCircle)) / places_.size();
}

CircleKmers::OuterPairs CircleKmers::likely() const {
    const Index count = Index(places_.size());
    const auto outermost = [&](Index number, Index step) -> std::optional<Pair> {
        Pair first;
        for (int in_line = 0; 0 <= number && number < count; number += step) {
            if (places_[number] < 0) continue;
            const Pair pair{places_[number], number * k_};
            const int64_t drift = std::abs(int64_t(pair.first - first.first) - (pair.second - first.second)) % a_.size;
            if (!in_line || std::min(drift, a_.size - drift) > kDriftInLine) first = pair, in_line = 0;
            if (++in_line == kKmersInLine) return first;
        }
        return std::nullopt;
    };
    const std::optional<Pair> first = outermost(0, 1), last = outermost(count - 1, -1);
    return first && last ? OuterPairs({*first, *last}) : std::nullopt;
}

CircleKmers::OuterPairs CircleKmers::forced(const CircleCosts& costs, Pair start, std::string_view cigar,
                                            Index inset) const {
    ensure(!costs.pieces.empty() || std::max(a_.size, b_.size) < costs.table.size, "a table of gap costs is too short");
    const Index low = (inset + k_ - 1) / k_, high = (b_.size - inset) / k_;
    std::vector<Index> partners(b_.size / k_ + 1, -1);
    OuterPairs outer;
    for (const int sign : {0, 1, -1}) {
        prove(CircleLosses(costs, a_, b_, k_, sign), start, cigar, partners);
        Index first = low, last = high;
        while (first < last && partners[first] < 0) ++first;
        while (first < last && partners[last] < 0) --last;
        if (first >= last) continue;
        outer = {{partners[first], first * k_}, {partners[last], last * k_}};
        if ((first - low + high - last) * k_ < kFarFromEnd) break;
    }
    return outer;
}

void CircleKmers::prove(const CircleLosses& losses, Pair start, std::string_view cigar,
                        std::vector<Index>& partners) const {
    const Score margin = losses.costs.margin;
    if (losses.broken <= margin) return;
    std::vector<CircleKmer> kmers = follow_on_circle(losses, a_, b_, k_, start, cigar);
    for (Index number = 0; number < Index(places_.size()); ++number) {
        const Index place = places_[number], partner = kmers[number].partner;
        const bool recurs = place != kNowhereOnCircle && (partner < 0 || place != partner % a_.size);
        if (recurs || (letters_of({b_.codes + number * k_, k_}) & ~losses.telling)) continue;
        kmers[number].rival_loss = losses.broken;
    }
    kmers.back().loss += 2 * losses.broken;  // each of a rival's overhangs may end within a k-mer

    // The excess is the most by which the alignment's loss exceeds a rival's, over any run of k-mers that ends here and
    // has a loss. Its furthest k-mer may be in the run only in part. Runs go round B's ends, so there are two laps.
    const Index count = Index(kmers.size());
    std::vector<bool> doubtful(count);
    for (const bool forwards : {true, false}) {
        Score excess = kUnreachable;
        for (Index step = 0; step < 2 * count; ++step) {
            const Index along = step < count ? step : step - count, number = forwards ? along : count - 1 - along;
            const CircleKmer& kmer = kmers[number];
            if (excess >= -margin || kmer.loss > 0 || kmer.partner < 0) doubtful[number] = true;
            excess = std::clamp(excess + kmer.loss - kmer.rival_loss, kUnreachable, -kUnreachable / 2);
            if (kmer.loss > 0) excess = std::max(excess, kmer.loss);
        }
    }
    for (Index number = 0; number < count; ++number) {
        if (!doubtful[number]) partners[number] = kmers[number].partner;
    }
}

}  // namespace align

#include "engines/seeds/anchors.hpp"

#include <cmath>

#include "engines/seeds/kmers.hpp"

namespace align {
namespace {

// How far apart the sampled k-mers of A and of B lie. The two are coprime, so that every diagonal is sampled.
struct Strides {
    Index a, b;
};
constexpr Strides kDense{4, 3}, kSparse{9, 8};

constexpr Index kMargin = 24;
constexpr double kChanceHits = 1.0 / 200;  // for each k-mer of A
constexpr double kLargestShare = 0.4, kLargestStraightShare = 0.2;

// Returns the length at which k-mers rarely match by chance.
Index kmer_length(Sequence a, Sequence b) {
    const double length = std::log(kChanceHits / b.size) / std::log(chance_of_equal(a, b));
    return std::min(Index(std::ceil(length)), kLongestKmer);
}

// Finds the k-mers of B that occur once among those sampled from A. `kept` receives the share of A's samples used.
std::vector<Anchor> shared_kmers(Sequence a, Sequence b, Index length, Strides strides, double& kept) {
    const KmerReader reader(length);
    const int bits = 33 - __builtin_clz(a.size / strides.a + 1);
    const auto bucket = [bits](Kmer letters) { return KmerReader::hash(letters) >> (64 - bits); };

    constexpr Index kVacant = -1, kRepeated = -2;
    std::vector<Index> positions(size_t{1} << bits, kVacant);
    for (Index i = 0; i + kLongestKmer <= a.size; i += strides.a) {
        Index& entry = positions[bucket(reader.at(a, i))];
        entry = entry == kVacant ? i : kRepeated;
    }
    kept = std::exp(-double(a.size / strides.a) / positions.size());  // the chance that no other k-mer shares a bucket
    std::vector<Anchor> anchors;
    if (a.size < kLongestKmer) return anchors;
    for (Index j = 0; j + kLongestKmer <= b.size; j += strides.b) {
        const Index i = positions[bucket(reader.at(b, j))];
        if ((reader.at(a, std::max(i, 0)) == reader.at(b, j)) & (i >= 0)) anchors.push_back({i, j});
    }
    return anchors;
}

// Returns the longest subsequence of anchors that rises in both sequences.
std::vector<Anchor> longest_chain(const std::vector<Anchor>& anchors) {
    std::vector<int> tails, previous(anchors.size());
    for (int k = 0; k < int(anchors.size()); ++k) {
        const auto before = [&](int tail) { return anchors[tail].i < anchors[k].i; };
        const bool longest = tails.empty() || before(tails.back());
        const size_t length =
            longest ? tails.size() : std::partition_point(tails.begin(), tails.end(), before) - tails.begin();
        previous[k] = length ? tails[length - 1] : -1;
        if (longest) tails.push_back(k);
        tails[length] = k;
    }
    std::vector<Anchor> chain;
    for (int k = tails.empty() ? -1 : tails.back(); k >= 0; k = previous[k]) chain.push_back(anchors[k]);
    std::reverse(chain.begin(), chain.end());
    return chain;
}

// Drops the anchors with no neighbour near their diagonal, which are probably there by chance.
std::vector<Anchor> supported(const std::vector<Anchor>& chain) {
    const auto agree = [](Anchor x, Anchor y) { return std::abs((x.i - x.j) - (y.i - y.j)) <= kMargin; };
    std::vector<Anchor> kept;
    for (size_t k = 0; k < chain.size(); ++k) {
        if ((k > 0 && agree(chain[k - 1], chain[k])) || (k + 1 < chain.size() && agree(chain[k], chain[k + 1]))) {
            kept.push_back(chain[k]);
        }
    }
    return kept;
}

// Folds wide symbols into codes. Equal symbols get equal codes, which is all that a guess needs.
std::vector<uint8_t> folded(Sequence sequence) {
    std::vector<uint8_t> codes(sequence.size);
    for (Index i = 0; i < sequence.size; ++i) codes[i] = uint8_t(sequence.symbols[i] % kPadding);
    return codes;
}

}  // namespace

Chain anchor_chain(Sequence a, Sequence b, bool few) {
    const Strides strides = few ? kSparse : kDense;
    const Index length = kmer_length(a, b);
    double kept;
    std::vector<Anchor> anchors = supported(longest_chain(shared_kmers(a, b, length, strides, kept)));
    const double if_equal = kept * std::min(a.size, b.size) / (strides.a * strides.b);
    const double identity = std::pow(anchors.size() / if_equal, 1.0 / length);
    return {std::move(anchors), length, identity};
}

std::optional<AnchoredBand> anchored_band(Sequence a, Sequence b, Ends ends) {
    if (a.wide()) return anchored_band({folded(a).data(), a.size}, {folded(b).data(), b.size}, ends);
    std::vector<Anchor> chain = anchor_chain(a, b).anchors;
    if (chain.empty()) return std::nullopt;

    // Towards a free end, follow the last diagonal. Otherwise head for the corner.
    const Anchor first = chain.front(), last = chain.back();
    const Index back = std::min(first.i, first.j), on = std::min(a.size - last.i, b.size - last.j);
    const Anchor start{ends.local || ends.a_start ? first.i - back : 0,
                       ends.local || ends.b_start ? first.j - back : 0};
    chain.push_back({ends.local || ends.a_end ? last.i + on : a.size, ends.local || ends.b_end ? last.j + on : b.size});

    for (const bool straight : {false, true}) {
        Band band(a.size, b.size);
        Anchor from = start;
        for (const Anchor to : chain) {
            const Index low = std::min(from.j - from.i, to.j - to.i), high = std::max(from.j - from.i, to.j - to.i);
            if (!straight) band.cover(from.i, to.i, {from.j - kMargin, to.j + kMargin});
            for (Index i = from.i; straight && i <= to.i; ++i) {
                band.cover(i, i, {std::max(i + low, from.j) - kMargin, std::min(i + high, to.j) + kMargin});
            }
            from = to;
        }
        band.close();
        const double share = straight ? kLargestStraightShare : kLargestShare;
        if (band.cells() <= share * a.size * b.size) return AnchoredBand{std::move(band), straight};
    }
    return std::nullopt;
}

}  // namespace align

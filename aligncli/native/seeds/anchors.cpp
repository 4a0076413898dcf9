#include "seeds/anchors.hpp"

#include <cmath>
#include <cstring>

namespace align {
namespace {

constexpr Index kLongestWord = 16;
constexpr Index kStrideA = 4, kStrideB = 3;  // coprime, so that every diagonal is sampled
constexpr Index kMargin = 24;
constexpr double kChanceHits = 1.0 / 200;  // for each word of A
constexpr double kLargestShare = 0.4;

struct Anchor {
    Index i, j;
};

// The length at which words rarely match by chance.
Index word_length(Sequence a, Sequence b) {
    constexpr Index kSamples = 512;
    std::array<double, kCodes> in_a{}, in_b{};
    for (int64_t k = 0; k < kSamples; ++k) {
        ++in_a[a[Index(k * a.size / kSamples)]];
        ++in_b[b[Index(k * b.size / kSamples)]];
    }
    double equal = 0;
    for (int code = 0; code < kCodes; ++code) equal += in_a[code] * in_b[code] / (kSamples * kSamples);
    const double length = std::log(kChanceHits / b.size) / std::log(std::clamp(equal, 0.01, 0.9));
    return std::min(Index(std::ceil(length)), kLongestWord);
}

// Words that occur once among those sampled from A, in the order of B.
std::vector<Anchor> shared_words(Sequence a, Sequence b) {
    using Word = std::array<uint64_t, 2>;
    Word mask{};
    std::memset(mask.data(), 0xff, word_length(a, b));
    const auto word = [&mask](Sequence sequence, Index position) {
        Word letters;
        std::memcpy(letters.data(), sequence.codes + position, sizeof letters);
        return std::pair(letters[0] & mask[0], letters[1] & mask[1]);
    };
    const int bits = 33 - __builtin_clz(a.size / kStrideA + 1);
    const auto bucket = [bits](auto letters) {
        return (letters.first * 0x9e3779b97f4a7c15 + letters.second * 0xc2b2ae3d27d4eb4f) >> (64 - bits);
    };

    constexpr Index kVacant = -1, kRepeated = -2;
    std::vector<Index> positions(size_t{1} << bits, kVacant);
    for (Index i = 0; i + kLongestWord <= a.size; i += kStrideA) {
        Index& entry = positions[bucket(word(a, i))];
        entry = entry == kVacant ? i : kRepeated;
    }
    std::vector<Anchor> anchors;
    for (Index j = 0; j + kLongestWord <= b.size; j += kStrideB) {
        const Index i = positions[bucket(word(b, j))];
        if ((word(a, std::max(i, 0)) == word(b, j)) & (i >= 0)) anchors.push_back({i, j});
    }
    return anchors;
}

// The longest run of anchors that rises in both sequences.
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

// An anchor with no neighbour near its diagonal is probably there by chance.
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

// Equal symbols get equal codes, which is all that a guess needs.
std::vector<uint8_t> folded(Sequence sequence) {
    std::vector<uint8_t> codes(sequence.size);
    for (Index i = 0; i < sequence.size; ++i) codes[i] = uint8_t(sequence.symbols[i] % kPadding);
    return codes;
}

}  // namespace

std::optional<Corridor> anchored_corridor(Sequence a, Sequence b, Ends ends) {
    if (a.wide()) return anchored_corridor({folded(a).data(), a.size}, {folded(b).data(), b.size}, ends);
    std::vector<Anchor> chain = supported(longest_chain(shared_words(a, b)));
    if (chain.empty()) return std::nullopt;

    // Towards a free end, follow the last diagonal. Otherwise head for the corner.
    const Anchor first = chain.front(), last = chain.back();
    const Index back = std::min(first.i, first.j), on = std::min(a.size - last.i, b.size - last.j);
    const Anchor start{ends.local || ends.a_start ? first.i - back : 0,
                       ends.local || ends.b_start ? first.j - back : 0};
    chain.push_back({ends.local || ends.a_end ? last.i + on : a.size, ends.local || ends.b_end ? last.j + on : b.size});

    Corridor corridor(a.size, b.size);
    Anchor from = start;
    for (const Anchor to : chain) {
        corridor.cover(from.i, to.i, {from.j - kMargin, to.j + kMargin});
        from = to;
    }
    corridor.close();
    if (corridor.cells() > kLargestShare * a.size * b.size) return std::nullopt;
    return corridor;
}

}  // namespace align

#include "engines/seeds/kmer_bound.hpp"

#include "engines/strips/problem.hpp"

namespace align {
namespace {

constexpr int kBases = 4;  // A, C, G and T have the first codes
constexpr Index kShortestCounted = 3, kLongestCounted = 14;
constexpr size_t kSparseness = 6;  // possible k-mers for each that A has, at least

size_t count_kmers(Index k) { return size_t{1} << 2 * k; }

}  // namespace

void KmerBound::index(Sequence a, Index longest_b, size_t memory) {
    Index k = kShortestCounted;
    while (k < kLongestCounted && count_kmers(k) < kSparseness * a.size && count_kmers(k + 1) / 8 <= memory) ++k;
    const uint32_t letters = letters_of(a);
    if (k != k_ || letters != a_letters_ || longest_b > longest_b_) {
        k_ = k, a_letters_ = letters, longest_b_ = longest_b;
        price_losses();
    }

    // Other letters are read as some base. A k-mer too many can only raise the bound.
    present_.assign(count_kmers(k) / 64, 0);
    uint64_t* const present = present_.data();
    const uint32_t mask = uint32_t(count_kmers(k) - 1);
    uint32_t recent = 0;
    for (Index i = 0; i < a.size; ++i) {
        recent = recent * kBases + a[i] % kBases;
        present[(recent & mask) / 64] |= uint64_t{1} << recent % 64;
    }
}

void KmerBound::price_losses() {
    gains_.fill(0);
    for (int x = 0; x < kCodes; ++x) {
        for (int y = 0; (a_letters_ >> x & 1) && y < kCodes; ++y) gains_[y] = std::max(gains_[y], matrix_[x][y]);
    }
    const Score gain = *std::min_element(gains_.begin(), gains_.begin() + kBases);

    // A deletion or a mismatch breaks one k-mer. An insertion of two letters may break two.
    loss_ = std::min(cheapest_gap_, cheapest_gap_ / 2 + gain);
    for (int x = 0; x < kCodes; ++x) {
        for (int y = 0; (a_letters_ >> x & 1) && y < kBases; ++y) {
            if (x != y) loss_ = std::min(loss_, gains_[y] - matrix_[x][y]);
        }
    }

    // A longer insertion, or an overhang, contains all the k-mers that it breaks but the outer ones.
    if (b_may_hang_) loss_ = std::min(loss_, k_ * gain);
    for (Index length = k_ + 2; loss_ > k_ * gain && length <= longest_b_; ++length) {
        const Score whole = (length - 2) / k_;
        loss_ = std::min(loss_, (gap_(length) + gain * (whole * k_ + 2)) / (whole + 2));
    }
}

KmerBound::Ceiling KmerBound::ceiling(Sequence b) const {
    const uint64_t* const present = present_.data();
    const uint32_t mask = uint32_t(count_kmers(k_) - 1);
    uint32_t recent = 0;
    Score ideal = 0;
    Index lacking = 0;
    Index next = k_ - 1, after_other = 0;  // where the next k-mer can end, and the first that has only bases
    for (Index start = 0; start < b.size; start += 64) {
        // The look-ups come first, a bit for each, since on the wrong strand no branch on them could be predicted.
        const Index count = std::min(64, b.size - start);
        uint64_t found = 0;
        uint8_t seen = 0;
        for (Index j = start; j < start + count; ++j) {
            seen |= b[j], ideal += gains_[b[j]];
            recent = recent * kBases + b[j] % kBases;
            found = found >> 1 | present[(recent & mask) / 64] >> recent % 64 << 63;
        }
        uint64_t absent = ~found >> (64 - count);
        for (Index j = 0; j < count && (seen >= kBases || start + j < after_other); ++j) {
            if (b[start + j] >= kBases) after_other = start + j + k_;
            if (start + j < after_other) absent &= ~(uint64_t{1} << j);
        }
        while (next - start < 64 && (absent &= ~uint64_t{0} << std::max(next - start, 0))) {
            ++lacking, next = start + __builtin_ctzll(absent) + k_;
        }
    }
    if (cheapest_gap_ < 0) return {-kUnreachable, lacking};

    // An overhang may break the k-mer that it ends in for less.
    const Index paid = std::max(lacking - 2 * b_may_hang_, 0);
    return {Score(std::max<__int128>(ideal - __int128(loss_) * paid, kUnreachable / 2)), lacking};
}

}  // namespace align

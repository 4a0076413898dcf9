#include "engines/splice/bound.hpp"

namespace align {
namespace {

constexpr Index kLeastTierRows = 32;
constexpr size_t kMaximaBytes = size_t{24} << 20;  // of one pass
constexpr size_t kBytesPerRow = 2 * sizeof(int32_t);

// An alignment may cross a cell inside an insertion, or stand on it between two of its steps.
enum Mark : uint8_t { kNone, kCrossed, kVisited };

TierMaxima maxima_for(Index rows, Index columns, Index block, const Band* band, const Job& job) {
    const size_t mean_width = band ? size_t(band->cells() / (rows + 1.0)) + 1 : size_t(columns) + 1;
    const size_t row_bytes = mean_width * sizeof(int32_t);
    const size_t tiers = std::max<size_t>(std::min(kMaximaBytes, job.memory / 12) / row_bytes, 1);
    const Index height = std::max(kLeastTierRows, Index((rows - 1) / tiers + 1));
    const size_t besides = kBytesPerRow * rows + pass_bytes(columns);
    job.require(((rows - 1) / height + 1) * row_bytes + besides);
    TierMaxima maxima(rows, columns, ((height - 1) / block + 1) * block, band);
    job.require(maxima.bytes() + besides);
    return maxima;
}

}  // namespace

SpliceBound::SpliceBound(const std::vector<const GeneralModel*>& models, Sequence a, Sequence b, Job& job,
                         const Band* band)
    : a(a),
      b(b),
      costs_(models, a, b),
      kernels_(*models[0]->kernels->splice_kernels),
      unit_low_(double(costs_.down) / double(costs_.up) * (1 - 1e-14)),
      unit_high_(double(costs_.down) / double(costs_.up) * (1 + 1e-14)),
      backward_(maxima_for(a.size, b.size, costs_.block, band, job)),
      upper_(run_pass(costs_, kernels_, a, b, true, backward_, job)) {}

size_t SpliceBound::bytes() const {
    return backward_.bytes() * (forward_ ? 2 : 1) + marks_.size() + marked_.size() * sizeof(Span) +
           kBytesPerRow * a.size;
}

std::vector<Span> SpliceBound::mark(Score lowest, Job& job) {
    if (!forward_) {
        ensure(backward_.scores.size() == size_t(backward_.tiers) * backward_.width, "a band's bound has no marks");
        job.require(bytes() + backward_.bytes() + backward_.scores.size() + pass_bytes(b.size));
        TierMaxima maxima(a.size, b.size, backward_.height, nullptr);
        const int32_t upper = run_pass(costs_, kernels_, a, b, false, maxima, job);
        ensure(upper == upper_, "the two passes of a bound on introns disagree");
        marks_ = Buffer<uint8_t>(backward_.scores.size());
        forward_ = std::move(maxima);
    }
    const Score least = costs_.ends.stop_anywhere() ? 1 : 2 * Score(costs_.floor);
    const Score within = std::clamp(lowest, costs_.unscaled(least), upper() + 1);
    const int32_t threshold = int32_t(std::clamp<Score>(costs_.rounded_up(within), least, upper_ + 1));
    const int32_t crossing = threshold - (costs_.insertion.first - costs_.insertion.extend);

    const Index width = backward_.width;
    marked_.assign(backward_.tiers, {});
    for (Index tier = 0; tier < backward_.tiers; ++tier) {
        const int32_t* __restrict const before = (*forward_)[tier], * __restrict const after = backward_[tier];
        uint8_t* __restrict const marks = marks_of(tier);
        uint8_t any = 0;
        for (Index j = 0; j < width; ++j) {
            any |= marks[j] = (before[j] + after[j] >= crossing) + (before[j] + after[j] >= threshold);
        }
        job.tick(width);
        if (!any) continue;
        Span& span = marked_[tier] = {0, b.size};
        while (!marks[span.first]) ++span.first;
        while (!marks[span.last]) --span.last;
    }
    if (!costs_.ends.local) return {{0, b.size}};

    keep_connected(threshold, false);
    keep_connected(threshold, true);
    std::vector<uint8_t> used(width);
    for (Index tier = 0; tier < backward_.tiers; ++tier) {
        for (Index j = marked_[tier].first; j <= marked_[tier].last; ++j) used[j] |= marks_of(tier)[j];
    }
    std::vector<Span> stretches;
    for (Index j = 0; j < width; ++j) {
        if (used[j] && (j == 0 || !used[j - 1])) stretches.push_back({j, j});
        if (used[j]) stretches.back().last = j;
    }
    return stretches;
}

// Drops the marks that no local alignment can connect. One starts where the way to an end reaches the threshold, and
// has a mark in each column from there on. It enters a column within one tier, and may go down it to any other tier.
void SpliceBound::keep_connected(int32_t threshold, bool backwards) {
    const Index tiers = backward_.tiers, step = backwards ? -1 : 1;
    std::vector<Index> storage(backward_.width + 2, -1);
    Index* const latest = storage.data() + 1;  // for each column, the turn at which it last kept a mark
    for (Index turn = 0; turn < tiers; ++turn) {
        const Index tier = backwards ? tiers - 1 - turn : turn;
        const int32_t* const rest = backwards ? (*forward_)[tier] : backward_[tier];
        uint8_t* const marks = marks_of(tier);
        const Span span = marked_[tier];
        Span kept;
        for (Index left = span.size(), j = backwards ? span.last : span.first; left > 0; --left, j += step) {
            if (!marks[j]) continue;
            if (rest[j] >= threshold || latest[j] >= 0 || latest[j - step] == turn) {
                latest[j] = turn;
                kept.cover({j, j});
            } else {
                marks[j] = kNone;
            }
        }
        marked_[tier] = kept;
    }
}

Band SpliceBound::band(Span columns) const {
    Band band(a.size, b.size);
    for (Index tier = 0; tier < backward_.tiers && !marked_.empty(); ++tier) {
        const uint8_t* const marks = marks_of(tier);
        Span span = marked_[tier].within(columns);
        while (!span.empty() && marks[span.first] != kVisited) ++span.first;
        while (!span.empty() && marks[span.last] != kVisited) --span.last;
        if (!span.empty()) band.cover(tier * backward_.height, (tier + 1) * backward_.height, span);
    }
    band.close();
    return band;
}

Index count_shared_kmers(Sequence a, Sequence b) {
    constexpr int kLength = 12, kCodeBits = 5, kHashBits = 20;
    const auto each_kmer = [](Sequence letters, auto visit) {
        uint64_t kmer = 0;
        for (Index k = 0; k < letters.size; ++k) {
            kmer = (kmer << kCodeBits | letters[k]) & ((uint64_t{1} << kLength * kCodeBits) - 1);
            if (k + 1 >= kLength) visit(kmer * 0x9E3779B97F4A7C15 >> (64 - kHashBits));
        }
    };
    std::vector<bool> unmet(size_t{1} << kHashBits);
    Index shared = 0;
    each_kmer(b, [&](size_t hash) { unmet[hash] = true; });
    each_kmer(a, [&](size_t hash) { shared += unmet[hash], unmet[hash] = false; });
    return shared;
}

}  // namespace align

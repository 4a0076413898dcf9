#include "genomes/genome.hpp"

#include <numeric>

namespace align {
namespace {

constexpr Index kTinyGenome = 10'000, kSmallGenome = 1 << 23, kLargeGenome = 1 << 27;
constexpr Index kSampledAtOnce = 4096;
constexpr uint8_t kBlankOfIndexed = 4;

std::array<uint8_t, 256> base_codes(uint8_t blank) {
    std::array<uint8_t, 256> codes;
    codes.fill(blank);
    for (const char* letters : {"ACGT", "acgt", "ACGU", "acgu"}) {
        for (uint8_t code = 0; code < 4; ++code) codes[uint8_t(letters[code])] = code;
    }
    return codes;
}

}  // namespace

Genome::Genome(const std::vector<std::string_view>& contigs, uint8_t blank, bool both_strands) {
    size_t size = kMargin;
    for (const std::string_view contig : contigs) {
        starts_.push_back(Index(size));
        size += contig.size() + kMargin;
        ensure(size <= INT32_MAX / 2, "a genome is too long for its positions");
    }
    starts_.push_back(size_ = Index(size));
    bases_.assign(both_strands ? 2 * size : size, blank);
    const std::array<uint8_t, 256> codes = base_codes(blank);
    for (size_t k = 0; k < contigs.size(); ++k) {
        const auto encoded = [&](char letter) { return codes[uint8_t(letter)]; };
        std::transform(contigs[k].begin(), contigs[k].end(), bases_.begin() + starts_[k], encoded);
    }
    if (!both_strands) return;
    const auto complement = [](uint8_t code) { return uint8_t(code < 4 ? 3 - code : code); };
    std::transform(bases_.begin(), bases_.begin() + size, bases_.rbegin(), complement);
}

GenomeIndex::GenomeIndex(const std::vector<std::string_view>& contigs, Job& job)
    : genome_(contigs, kBlankOfIndexed, false) {
    // An odd k-mer never equals its reverse complement. At these lengths, about 99 in 100 are unique by chance.
    k_ = genome_.size() < kSmallGenome ? 15 : genome_.size() < kLargeGenome ? 17 : 19;
    skipped_bits_ = uint64_t(genome_.size() < kTinyGenome ? 1 : 7) << 61;
    const std::vector<GenomeSeed> sampled = sample(genome_, job);
    shift_ = __builtin_clz(uint32_t(sampled.size()) | 4) + 1;
    buckets_.resize((size_t{1} << (32 - shift_)) + 1);
    for (const GenomeSeed seed : sampled) ++buckets_[seed.hash >> shift_];
    std::partial_sum(buckets_.begin(), buckets_.end(), buckets_.begin());
    seeds_.resize(sampled.size());
    for (const GenomeSeed seed : sampled) seeds_[--buckets_[seed.hash >> shift_]] = seed;
    const auto before = [](GenomeSeed x, GenomeSeed y) {
        return (uint64_t(x.hash) << 32 | x.place) < (uint64_t(y.hash) << 32 | y.place);
    };
    for (size_t bucket = 0; bucket + 1 < buckets_.size(); ++bucket) {
        std::sort(seeds_.begin() + buckets_[bucket], seeds_.begin() + buckets_[bucket + 1], before);
        job.tick(30);
    }
}

std::vector<GenomeSeed> GenomeIndex::sample(const Genome& of, Job& job) const {
    const uint64_t mask = (uint64_t{1} << 2 * k_) - 1, skipped = skipped_bits_;
    const int top = 2 * k_ - 2;
    const Index k = k_;
    const uint8_t* const bases = of.bases();
    std::vector<GenomeSeed> seeds;
    seeds.reserve(of.size() / 7);
    uint64_t forward = 0, reverse = 0;
    Index after_blank = 0;
    for (Index from = 0; from < of.size(); from += kSampledAtOnce) {
        GenomeSeed found[kSampledAtOnce], *next = found;
        for (Index i = from, to = std::min(from + kSampledAtOnce, of.size()); i < to; ++i) {
            const uint64_t code = bases[i] & 3;
            if (bases[i] > 3) after_blank = i + 1;
            forward = (forward << 2 | code) & mask;
            reverse = reverse >> 2 | (3 - code) << top;
            const uint64_t hash = (std::min(forward, reverse) + 1) * 0x9e3779b97f4a7c15;
            *next = {uint32_t(hash >> 29), uint32_t(2 * (i + 1 - k) + (reverse < forward))};
            next += !(hash & skipped) & (i + 1 - k >= after_blank);
        }
        seeds.insert(seeds.end(), found, next);
        job.tick(2 * kSampledAtOnce);
    }
    return seeds;
}

Items<const GenomeSeed> GenomeIndex::copies(uint32_t hash) const {
    const auto lower = [](GenomeSeed x, GenomeSeed y) { return x.hash < y.hash; };
    const uint32_t* const bucket = &buckets_[hash >> shift_];
    const auto [first, last] =
        std::equal_range(seeds_.data() + bucket[0], seeds_.data() + bucket[1], GenomeSeed{hash, 0}, lower);
    return {first, Index(last - first)};
}

}  // namespace align

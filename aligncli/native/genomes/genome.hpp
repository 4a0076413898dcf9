// The contigs of a genome as one array of bases, and an index of a sample of its k-mers.
#pragma once

#include <string_view>

#include "core/job.hpp"

namespace align {

// A, C, G and T are 0 to 3. Any other letter, and the room between two contigs, is `blank`. The two genomes of a pair
// have different blanks, so that no match runs through one.
class Genome {
public:
    static constexpr Index kMargin = 8;  // blanks around each contig, so that eight letters can be read at a time

    // With `both_strands`, the reverse complement of the whole array follows it.
    Genome(const std::vector<std::string_view>& contigs, uint8_t blank, bool both_strands);

    const uint8_t* bases() const { return bases_.data(); }
    Index size() const { return size_; }  // of one strand

    // Returns the same place between two letters on the other strand.
    Index mirrored(Index place) const { return 2 * size_ - place; }

    // Returns the number of the contig that holds a letter of the first strand, and where a contig starts.
    Index contig_at(Index position) const {
        return Index(std::upper_bound(starts_.begin(), starts_.end(), position) - starts_.begin()) - 1;
    }
    Index start_of(Index contig) const { return starts_[contig]; }
    Index end_of(Index contig) const { return starts_[contig + 1] - kMargin; }

private:
    std::vector<uint8_t> bases_;
    std::vector<Index> starts_;
    Index size_;
};

// A sampled k-mer. It has the same hash on both strands.
struct GenomeSeed {
    uint32_t hash;
    uint32_t place;  // twice its position, plus 1 if the hash is that of its reverse complement

    Index position() const { return Index(place / 2); }
};

class GenomeIndex {
public:
    GenomeIndex(const std::vector<std::string_view>& contigs, Job& job);

    const Genome& genome() const { return genome_; }
    Index k() const { return k_; }

    // Returns in order those k-mers of any genome's first strand that this index would hold. The hash alone decides.
    std::vector<GenomeSeed> sample(const Genome& of, Job& job) const;

    // Returns all the copies of a k-mer.
    Items<const GenomeSeed> copies(uint32_t hash) const;

    // A lookup reads two places in memory. These start to load them, the first well before the second.
    void prefetch_bucket(uint32_t hash) const { __builtin_prefetch(&buckets_[hash >> shift_]); }
    void prefetch_copies(uint32_t hash) const { __builtin_prefetch(seeds_.data() + buckets_[hash >> shift_]); }

private:
    Genome genome_;
    Index k_;
    uint64_t skipped_bits_;  // a k-mer is sampled if its hash has none of these
    int shift_;
    std::vector<uint32_t> buckets_;  // where the seeds with each start of a hash begin
    std::vector<GenomeSeed> seeds_;  // by hash
};

}  // namespace align

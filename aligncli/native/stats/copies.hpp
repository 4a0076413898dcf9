// Finds the other copies of a placed stretch of A by their shared k-mers. They decide its mapping quality.
#pragma once

#include <optional>

#include "core/types.hpp"

namespace align {

// Where B was placed: the half-open range of A may run on past the origin of a circle.
struct PlacedRange {
    int64_t record;
    Index a_start, a_end;
    Sequence b;  // its aligned letters
};

// The references that the query met, and whether both their strands count.
struct Scope {
    int64_t start, stop;
    bool both_strands;
};

// The half-open range of a reference that resembles a place. It may reach beyond the reference's ends.
struct Copy {
    int64_t record;
    bool opposite;  // it lies on the other strand than the place
    Index start, end;
};

// Tells whether a place of this length leaves its reference no room for a copy on the same strand.
inline bool fills(Sequence reference, Index span) { return reference.size - span < 4; }

// An index of the references' k-mers. Threads may share one. The caller owns the letters.
class KmerIndex {
public:
    KmerIndex() = default;
    KmerIndex(Items<const Sequence> records, bool nucleotides) { build(records, nucleotides); }

    // Replaces the references, and reuses the memory.
    void build(Items<const Sequence> records, bool nucleotides);

    // Returns the likeliest few copies, or nothing if the place holds too few k-mers to be looked up.
    std::optional<std::vector<Copy>> copies(const PlacedRange& place, const Scope& scope) const;

private:
    struct KmerEntry {
        uint32_t key;  // of a k-mer or its reverse complement, whichever is less, and in the lowest bit which it was
        int32_t next;  // in its bucket, or -1
    };
    struct Match {
        int64_t record;
        bool opposite;
        Index start;  // of the copy, if it had no indel
    };

    // Calls visit(position, key) for each k-mer that has no ambiguous base.
    template <class Visit>
    void each_kmer(Sequence letters, Visit visit) const;

    size_t bucket(uint32_t key) const { return (key >> 1) * 0x9e3779b1u >> (32 - bucket_bits_); }
    bool resembles(Sequence probe, const Match& match) const;
    std::vector<Copy> likeliest(std::vector<Match>& matches, Sequence probe, double least) const;

    std::vector<Sequence> records_;
    std::vector<int64_t> first_entries_;  // of each record
    std::vector<int32_t> buckets_;
    std::vector<KmerEntry> entries_;  // one for every 2^stride_bits_ letters
    bool nucleotides_ = true;
    int k_ = 0, stride_bits_ = 0, bucket_bits_ = 0;
    double letters_ = 0;
};

}  // namespace align

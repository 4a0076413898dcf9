// Finds the stretches in which two genomes agree, so that no letter of either is in two. This is a heuristic, which
// docs/methods/genomes.md describes. strategies/chains.py joins the stretches into blocks.
#pragma once

#include "genomes/genome.hpp"

namespace align {

// Positions count within a contig, and on the minus strand within the reverse complement of B's.
struct SharedStretch {
    Index a_contig, a_start, a_end, b_contig, b_start, b_end;
    bool minus;
    Index score, edits;
    Index unique_seeds;  // its sampled k-mers that A has nowhere else
};

// Returns the stretches in their order along A. `plus` and `minus` are the strands of B that may be used.
std::vector<SharedStretch> shared_stretches(const GenomeIndex& a, const std::vector<std::string_view>& b, bool plus,
                                            bool minus, Job& job);

}  // namespace align

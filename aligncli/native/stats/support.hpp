// Weighs the columns of a finished alignment as evidence that B comes from A.
//
// The weights are log-odds of a few fixed models of related sequences against unrelated ones, and not the user's
// scores. They therefore mean the same under every gap cost and mode. docs/methods/chance.md has the argument.
#pragma once

#include <string_view>

#include "core/types.hpp"

namespace align {

// One degree of divergence. All values are natural logarithms of odds.
struct DivergenceModel {
    std::array<std::array<float, kCodes>, kCodes> pairs;  // of two letters that differ, by their codes
    float match;                                          // added to the information of each matching letter
    float gap;                                            // of opening a gap, whatever its length
};

struct Evidence {
    std::vector<DivergenceModel> models;
    std::array<float, kCodes> information;  // of a match of each letter. It is 0 for a letter that means "unknown"
    bool nucleotides;                       // then the information of A, C, G and T follows from B's composition
    Index toy_length;                       // two sequences that are both shorter than this are not judged
};

// An alignment with the letters of its two ranges.
struct Columns {
    std::string_view cigar;
    Sequence a, b;
    bool starts_b;  // no letter of B comes before it
    Index a_length, b_length;
};

struct Support {
    double log_chance;   // of the number of times that unrelated sequences would give as much evidence, at most
    Index first, last;   // the half-open range of columns that remains without the ends that chance explains
    Index column_count;  // of the whole alignment

    bool whole() const { return first == 0 && last == column_count; }
};

// Weighs an alignment against chance. `places` counts the letters of all references and strands that were searched. An
// end is cut off if its evidence is below -`tolerance`, and a gap at an end always is.
Support weigh(const Evidence& evidence, const Columns& columns, double places, double tolerance);

}  // namespace align

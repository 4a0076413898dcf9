// Finds the pairs of a search that may reach their floors, with a score that each cannot pass. Nothing is traced.
#pragma once

#include "engines/batch/piece_lanes.hpp"

namespace align {

// The least score that matters, which may rise with the lengths of a pair.
struct Floors {
    std::vector<Index> a_lengths, b_lengths;  // at which each class of lengths but the first starts, in rising order
    std::vector<std::vector<Score>> scores;   // by the class of A, and then that of B

    Score of(Index a_length, Index b_length) const {
        size_t a_class = 0, b_class = 0;
        for (const Index least : a_lengths) a_class += a_length >= least;
        for (const Index least : b_lengths) b_class += b_length >= least;
        return scores[a_class][b_class];
    }
};

struct PairCeiling {
    Index row, reference;
    Score score = kUnreachable;  // on the better strand
};

struct CeilingSearch {
    const std::vector<Sequence>& references;
    std::vector<std::vector<Sequence>> strands;  // for each strand, the query of each row
    uint32_t reference_codes, query_codes;       // a bit for each that occurs
    Floors floors;
    bool exact;  // the model is the cost itself, so each ceiling is to be the score
};

// Gives each pair its ceiling, and drops those below their floors. The pairs come in the order of their rows, and
// keep their order. `cells` counts those visited.
void find_ceilings(const AffineModel& model, const CeilingSearch& search, std::vector<PairCeiling>& pairs, Job& job,
                   double& cells);

}  // namespace align

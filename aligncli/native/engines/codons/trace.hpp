// The live cells of DNA against a protein, and the path through them that the tie rule prefers.
#pragma once

#include <deque>
#include <string>

#include "core/job.hpp"
#include "engines/codons/model.hpp"

namespace align {

// The kinds of step that may not follow their like. `Plain` is any other step, or a start.
enum class StepKind : uint8_t { Plain, Deletion, Insertion, Intron };

struct CodonCell {
    Score best, second;  // `second` is the best that ends with another kind of step than `best`
    uint32_t i : 30, kind : 2;
    int32_t above;  // the number of the live cell above it, or -1

    // Returns the best score after which a step of this kind may follow.
    Score before(StepKind next) const { return next != StepKind::Plain && StepKind(kind) == next ? second : best; }
};

struct CodonCells {
    std::deque<CodonCell> cells;
    std::vector<int32_t> lowest;  // for each column, the number of its last cell, or -1
};

struct CodonAlignment {
    Score score;
    Index a_start, a_end, b_start, b_end;
    std::string cigar;
};

inline bool starts_at(Ends ends, Index i, Index j) {
    return ends.local || (j == 0 && (i == 0 || ends.a_start)) || (i == 0 && ends.b_start);
}

// Traces back from the cell (i, j), where an alignment with this score ends.
CodonAlignment trace_codons(const CodonPair& pair, CodonCells& cells, Score score, Index i, Index j, Job& job);

}  // namespace align

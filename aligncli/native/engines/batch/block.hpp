// Aligns a block of pairs: scores them all, drops those that are not wanted, and traces the rest.
#pragma once

#include "engines/batch/top_k_filter.hpp"
#include "engines/lattice/bounded.hpp"

namespace align {

struct Block {
    // A query meets the references start, start + step and so on, before stop.
    struct Row {
        int64_t number, start, stop, step;
    };

    const std::vector<Sequence>& references;
    std::vector<std::vector<Sequence>> strands;  // for each strand, the query of each row
    std::vector<Row> rows;

    uint32_t reference_codes, query_codes;  // a bit for each that occurs

    Score unit;   // the score that counts as 1
    Score floor;  // lower scores are dropped
    TopKFilter* filter;
    bool trace;

    // If not null, these are the costs, and the model only tells the ends and the instruction set.
    const BoundedModel* general = nullptr;

    // If the plan has this step, it is tried on each pair that the bands leave open. See split.hpp.
    std::function<std::optional<Path>(Sequence a, Sequence b)> split{};

    // The pairs are the segments of a split. Those that no narrow band proves are few, and are quicker on their own.
    bool segments = false;
};

// What found a result. engines/gotoh.py has their names.
enum class Method : uint8_t { Wavefront, Strips8, Strips16, Strips32, Strips64, Lanes, Band, Bits, Bounded };

inline Method method_of(Effort effort) {
    if (effort.bits) return Method::Bits;
    return effort.kernel ? Method(1 + __builtin_ctz(effort.kernel->lane_bytes)) : Method::Wavefront;
}

struct Hit {
    Index row;
    int64_t reference;
    int strand;
    Path path;
    Method method;
    Score other_strand = kUnreachable;  // no alignment on it scores more, if it was tried
};

// The better strand of each pair that is kept, in the order of the block. `cells` counts those visited.
std::vector<Hit> align_block(const AffineModel& model, const Block& block, Job& job, double& cells);

}  // namespace align

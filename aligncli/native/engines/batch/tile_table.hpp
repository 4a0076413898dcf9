// The tables of a vector of pairs, cut into square tiles. Only the tiles that some lane needs are computed, and their
// edges are kept for the traceback.
//
// Scores are tilted by `extend` for each letter. So a gap costs only its opening, and no cell on the right or bottom
// edge of a tile scores more than the corner between them, plus `open`.
#pragma once

#include "core/buffer.hpp"
#include "core/job.hpp"
#include "core/path.hpp"
#include "simd/tile_kernels.hpp"

namespace align {

class TileTable {
public:
    struct Size {
        Index rows, columns;
    };

    struct Input {
        std::vector<Size> sizes;  // of each lane; 0 by 0 if it idles
        int parts;                // this and the next two are as in Tile, but cover the whole table
        const int8_t *scores, *letters;
        int gain;  // no pair scores more
    };

    TileTable(const TileKernels& kernels, int lanes, int open, int extend);

    static Index tiles(Index letters) { return (letters + kTile - 1) / kTile; }
    static size_t bytes(Size size, int lanes);

    // Returns the optimum of each lane.
    std::vector<Score> solve(Input input, Job& job);

    // Traces back each lane's alignment, with the rows as A. `preferred` is the kind of gap that wins a tie.
    std::vector<Path> trace(const std::vector<Score>& optima, Move preferred, Job& job);

    // Returns how many cells the last pass computed in each lane.
    double cells() const { return double(used_) * kTile * kTile; }

private:
    // A column of tiles, of which those from `first` to before `stop` are computed, and stored from `stored` on.
    struct TileColumn {
        Index first, stop;
        size_t stored;
    };

    void pass(bool guessing, Job& job);
    void score_ends(Index strip);
    void walk(Path& path, Move& last, int lane, Index top, Index left, Move preferred) const;

    Tile tile(Index row, Index strip) const;
    int8_t* right_edge(Index row, Index strip) const;
    int8_t* bottom_edge(Index row, Index strip) const { return right_edge(row, strip) + edge_bytes_; }
    const int8_t* gap_edge(bool opens) const { return &gap_edges_[opens * edge_bytes_]; }
    int32_t* corner(Index row) const { return &corners_[size_t(row) * lanes_]; }
    const int8_t* values(Index i, Index j, int lane) const { return &cells_[3 * (i * kTile + j) * lanes_ + lane]; }

    const TileKernels& kernels_;
    const int lanes_, open_, extend_;
    const size_t edge_bytes_;
    Input input_{};
    std::vector<TileColumn> strips_;
    size_t used_ = 0;  // tiles
    Buffer<int8_t> edges_, gap_edges_, cells_;
    Buffer<int32_t> corners_;                             // down the right side of the latest strip
    std::vector<int32_t> rows_, columns_, least_, ends_;  // indexed by whole_place()
};

}  // namespace align

// The least loss of a deletion into each row of a column, from sources that may lie far apart.
#pragma once

#include "engines/lattice/candidates.hpp"
#include "engines/seeds/heuristic.hpp"

namespace align {

// Rows are offered and asked for in rising order.
class Deletions {
public:
    Deletions(const FitModel& model, Index rows, const GapFloor& floor, Budget& budget)
        : model_(model), rows_(rows), floor_(floor), budget_(budget), by_piece_(model.pieces.size(), kHopeless) {}

    void offer(Index row, Score loss) {
        for (size_t k = 0; k < by_piece_.size(); ++k) {
            by_piece_[k] = std::min(by_piece_[k], loss - model_.pieces[k].extend * row);
        }
        if (!by_piece_.empty()) return;
        if (model_.concave) return candidates_.offer(row, -loss, rows_, model_.table.data);
        sources_.emplace_back(row, loss);
        lowest_ = std::min(lowest_, loss);
    }

    // Returns the least loss of a deletion into this row. That is exact if it is at most `room`.
    Score into(Index row, Score room) {
        Score least = kHopeless;
        for (size_t k = 0; k < by_piece_.size(); ++k)
            least = std::min(least, by_piece_[k] + model_.pieces[k].cost(row));
        if (!by_piece_.empty()) return least;
        if (model_.concave) return std::min(least, -candidates_.best(row, model_.table.data));
        auto source = sources_.rbegin();
        for (; source != sources_.rend() && lowest_ + floor_(row - source->first) <= std::min(room, least); ++source) {
            least = std::min(least, source->second + model_.table[row - source->first]);
        }
        budget_.spend(3 * (source - sources_.rbegin()));
        return least;
    }

private:
    const FitModel& model_;
    const Index rows_;
    const GapFloor& floor_;
    Budget& budget_;
    std::vector<Score> by_piece_;                   // for affine pieces
    CandidateList<Score> candidates_;               // for other concave costs
    std::vector<std::pair<Index, Score>> sources_;  // for the rest
    Score lowest_ = kHopeless;
};

}  // namespace align

// An upper bound on what an alignment of DNA with a protein can still gain after each cell.
//
// One vector pass runs backwards, under costs that are never above the true ones. It keeps the highest score of each
// column in each tier of rows. docs/methods/codons.md has the argument.
#pragma once

#include "core/buffer.hpp"
#include "core/job.hpp"
#include "engines/codons/model.hpp"
#include "engines/codons/rows.hpp"

namespace align {

class CodonBound {
public:
    // Without `trace`, an exact bound has a single tier, since `upper` is all that is wanted of it.
    CodonBound(const CodonPair& pair, bool trace, Job& job);

    Score in_tier(Index tier, Index j) const { return unscaled(get(maxima_, tier * plane_ + places_[j])); }
    Score in_tier(Index tier) const { return unscaled(highest_[tier]); }
    Score in_column(Index j) const { return in_tier(tiers, j); }
    size_t bytes() const { return maxima_.size() + sizeof(int32_t) * (highest_.size() + places_.size()); }

    const CodonPair pair;
    Score upper = 0, lower = 0;  // the optimum lies between these
    bool exact = false;          // it equals `upper`
    Score gain = 0;              // of the best pair, or 0
    std::vector<Score> gains;    // of the best pair for each residue
    Index height = 0, tiers = 0;

private:
    using Planes = Buffer<char>;

    void choose_scale();
    void fit_chords();
    void choose_tiers(bool trace, const Job& job);
    void run(Job& job);
    void describe_introns(Index i, SignalCosts& donors, SignalCosts& acceptors, CodonRow& row) const;
    void find_upper(const Planes& last_rows);

    size_t lane_bytes() const { return narrow_ ? 2 : 4; }
    int32_t dearest() const { return narrow_ ? INT16_MAX : kWideCost; }
    int32_t cost(Score value) const;  // rounded down
    Score unscaled(int32_t held) const { return grain_ * (held - zero_); }

    Planes planes(size_t count, int32_t number) const;
    void fill(const Planes& planes, size_t first, size_t count, int32_t number) const;
    char* at(const Planes& planes, size_t number) const { return planes.data() + number * plane_ * lane_bytes(); }
    int32_t get(const Planes& planes, size_t place) const {
        const char* const data = planes.data();
        return narrow_ ? reinterpret_cast<const int16_t*>(data)[place] : reinterpret_cast<const int32_t*>(data)[place];
    }
    void put(const Planes& planes, size_t place, int32_t number) const {
        if (narrow_) reinterpret_cast<int16_t*>(planes.data())[place] = int16_t(number);
        if (!narrow_) reinterpret_cast<int32_t*>(planes.data())[place] = number;
    }

    bool narrow_ = false;    // the lanes have 16 bits
    Score grain_ = 1;        // the true score of one unit of a lane
    int32_t zero_ = 0;       // what a lane holds for the score 0
    int32_t floor_ = 0;      // and the least that it holds for any cell
    uint32_t residues_ = 0;  // a bit for each code in the protein
    CodonRows rows_{};
    size_t plane_ = 0;
    std::vector<Index> places_;  // of each column in a plane
    Planes maxima_;              // a plane for each tier, and one for all together
    std::vector<int32_t> highest_;
};

}  // namespace align

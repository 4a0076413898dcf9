#include "engines/batch/ceilings.hpp"

#include <numeric>

#include "engines/batch/lanes.hpp"

namespace align {
namespace {

using PairPlaces = std::vector<uint32_t>;

// Sorts by falling length, up to a length of 16 bits. A comparison sort would take 4% of a protein search.
template <class Length>
void sort_longest_first(PairPlaces& places, Length length) {
    PairPlaces sorted(places.size());
    for (const int shift : {0, 8}) {
        const auto digit = [&](uint32_t place) { return uint8_t(~std::min<Index>(length(place), 0xffff) >> shift); };
        uint32_t starts[257] = {};
        for (const uint32_t place : places) ++starts[digit(place) + 1];
        std::partial_sum(starts, starts + 257, starts);
        for (const uint32_t place : places) sorted[starts[digit(place)]++] = place;
        places.swap(sorted);
    }
}

class CeilingFinder {
public:
    CeilingFinder(const AffineModel& model, const CeilingSearch& search, std::vector<PairCeiling>& pairs, Job& job,
                  double& cells)
        : model_(model), search_(search), pairs_(pairs), job_(job), cells_(cells) {
        size_t rows = 0;
        for (size_t k = 0; k < pairs.size(); ++k) rows += k == 0 || pairs[k].row != pairs[k - 1].row;
        share_queries_ = pairs.size() >= rows * rows;  // the side with more sequences fills the lanes
    }

    void run() {
        PairPlaces order(pairs_.size());
        std::iota(order.begin(), order.end(), 0);
        const auto shared = [&](uint32_t k) { return share_queries_ ? pairs_[k].row : pairs_[k].reference; };
        if (!share_queries_) {
            std::sort(order.begin(), order.end(), [&](uint32_t x, uint32_t y) { return shared(x) < shared(y); });
        }
        for (auto first = order.begin(), last = first; first != order.end(); first = last) {
            last = std::find_if(first, order.end(), [&](uint32_t k) { return shared(k) != shared(*first); });
            PairPlaces group(first, last);
            sort_longest_first(group, [&](uint32_t k) { return side(k, 0, !share_queries_).size; });
            for (size_t strand = 0; strand < search_.strands.size(); ++strand) bound_group(group, strand);
        }
        const auto dropped = [](const PairCeiling& pair) { return pair.score == kUnreachable; };
        pairs_.erase(std::remove_if(pairs_.begin(), pairs_.end(), dropped), pairs_.end());
    }

private:
    Sequence side(uint32_t place, size_t strand, bool query) const {
        return query ? search_.strands[strand][pairs_[place].row] : search_.references[pairs_[place].reference];
    }

    void bound_group(const PairPlaces& group, size_t strand) {
        const Sequence common = side(group[0], strand, share_queries_);
        std::vector<Sequence> others(group.size());
        std::vector<Score> floors(group.size());
        double letters = 0;
        for (size_t k = 0; k < group.size(); ++k) {
            const Index size = (others[k] = side(group[k], strand, !share_queries_)).size;
            floors[k] = share_queries_ ? search_.floors.of(size, common.size) : search_.floors.of(common.size, size);
            letters += size;
        }
        cells_ += letters * common.size;
        const std::vector<Score> found = search_.exact
                                             ? scores(common, others, floors)
                                             : PieceLanes(model_, common, share_queries_, job_).ceilings(others, job_);
        for (size_t k = 0; k < group.size(); ++k) {
            if (found[k] >= floors[k]) pairs_[group[k]].score = std::max(pairs_[group[k]].score, found[k]);
        }
    }

    // A score below its floor may be given as any other below it.
    std::vector<Score> scores(Sequence common, const std::vector<Sequence>& others, const std::vector<Score>& floors) {
        const uint32_t codes = share_queries_ ? search_.reference_codes : search_.query_codes;
        LaneScorer scorer(model_, common, codes, share_queries_, job_);
        const std::vector<LaneScore> in_lanes =
            scorer.usable() ? scorer.score_local(others, floors, job_) : std::vector<LaneScore>(others.size());
        std::vector<Score> found(others.size());
        for (size_t k = 0; k < others.size(); ++k) {
            if ((found[k] = in_lanes[k].score) != kUnreachable) continue;
            const Sequence a = share_queries_ ? others[k] : common, b = share_queries_ ? common : others[k];
            Effort effort;
            found[k] = optimal_path(model_, a, b, false, job_, effort).score;
            cells_ += effort.cells;
            job_.tick(2000);
        }
        return found;
    }

    const AffineModel& model_;
    const CeilingSearch& search_;
    std::vector<PairCeiling>& pairs_;
    Job& job_;
    double& cells_;
    bool share_queries_;
};

}  // namespace

void find_ceilings(const AffineModel& model, const CeilingSearch& search, std::vector<PairCeiling>& pairs, Job& job,
                   double& cells) {
    ensure(!model.sides && !model.bans && (model.ends.local || !search.exact), "the lanes cannot take this model");
    CeilingFinder(model, search, pairs, job, cells).run();
}

}  // namespace align

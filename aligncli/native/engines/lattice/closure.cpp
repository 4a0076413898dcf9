#include "engines/lattice/closure.hpp"

namespace align {

std::vector<Index> cheapest_splits(std::vector<Score> costs, Score tolerance, Job& job) {
    std::vector<Index> last(costs.size()), whole;  // a split only needs lengths that are best left whole
    for (Index k = 1; k < Index(costs.size()); ++k) {
        last[k] = k;
        for (const Index part : whole) {
            const Score split = costs[k - part] + costs[part];
            if (split < costs[k] - tolerance) costs[k] = split, last[k] = part;
        }
        if (last[k] == k) whole.push_back(k);
        job.tick(whole.size());
    }
    return last;
}

}  // namespace align

// Lambda, the scale of chance scores without gaps (Karlin and Altschul 1990), for any two compositions.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace align {

// Returns the positive root of sum(a[x] * b[y] * exp(scale * score[x][y])) = 1, or 0 if there is none. A `most` other
// than 0 caps the result. `scores` has the rows one after the other, and no frequency may be 0.
inline double ungapped_scale(const std::vector<double>& scores, const std::vector<double>& a,
                             const std::vector<double>& b, double most) {
    std::vector<double> values, chances;  // of each distinct score
    double mean = 0;
    for (size_t x = 0; x < a.size(); ++x) {
        for (size_t y = 0; y < b.size(); ++y) {
            const double score = scores.at(x * b.size() + y);
            const size_t k = std::find(values.begin(), values.end(), score) - values.begin();
            if (k == values.size()) values.push_back(score), chances.push_back(0);
            chances[k] += a[x] * b[y];
            mean += a[x] * b[y] * score;
        }
    }
    const size_t highest = std::max_element(values.begin(), values.end()) - values.begin();
    if (mean >= 0 || values[highest] <= 0) return 0;

    double scale = most ? most : -std::log(chances[highest]) / values[highest];
    for (int step = 0; step < 100; ++step) {  // Newton's steps fall to the root from above, as the sum is convex
        double excess = -1, slope = 0;
        for (size_t k = 0; k < values.size(); ++k) {
            const double term = chances[k] * std::exp(scale * values[k]);
            excess += term;
            slope += term * values[k];
        }
        if (excess < 1e-12) break;
        scale -= excess / slope;
    }
    return scale;
}

}  // namespace align

#include "engines/circles/rotations.hpp"

#include <cmath>

#include "core/buffer.hpp"
#include "engines/strips/problem.hpp"

namespace align {
namespace {

using LaneValue = int32_t;
constexpr Index kMostLanes = 16;
constexpr LaneValue kRange = 1 << 28, kLowest = -2 * kRange;

struct RotationTask {
    const AffineModel& model;
    Ends ends;
    Sequence a, b;
    uint32_t a_letters;
    Index starts;  // the rows in which an alignment may start
    double tilt;
    std::vector<Score>& bounds;
    Job& job;
};

template <int kBytes>
struct VectorOf {
    typedef LaneValue Vector __attribute__((vector_size(kBytes)));
};

// Runs the recurrence of simd/cells.hpp for up to kPieces affine pieces. Column j lies in lane j / depth of vector j %
// depth. An insertion that leaves a lane is added to the next lane only when the row is read again.
template <int kLanes, int kPieces>
[[gnu::always_inline]] inline void sweep(const RotationTask& task) {
    using V = typename VectorOf<kLanes * sizeof(LaneValue)>::Vector;
    const Sequence a = task.a, b = task.b;
    const Index depth = b.size / kLanes + 1, count = Index(task.bounds.size()), size = a.size - count + 1;
    const V never = V{} + kLowest;

    Buffer<LaneValue> memory(size_t(depth) * kLanes * (1 + kPieces + __builtin_popcount(task.a_letters)));
    std::fill_n(memory.data(), memory.size(), kLowest);
    V *const row = reinterpret_cast<V*>(memory.data()), *const deletions = row + depth,
             *spare = deletions + depth * kPieces;
    V* profiles[kCodes];
    for (int code = 0; code < kCodes; ++code) {
        if (!(task.a_letters >> code & 1)) continue;
        profiles[code] = spare, spare += depth;
        for (Index j = 1; j <= b.size; ++j)
            profiles[code][j % depth][j / depth] = LaneValue(task.model.matrix[code][b[j - 1]]);
    }
    LaneValue opening[kPieces], extend[kPieces];
    V entering[kPieces];  // the insertion that reaches the first column of each lane
    for (int p = 0; p < kPieces; ++p) {
        const Piece piece = task.model.pieces[std::min<size_t>(p, task.model.pieces.size() - 1)];
        opening[p] = LaneValue(piece.cost(1)), extend[p] = LaneValue(piece.extend), entering[p] = never;
    }
    const auto score_at = [&](Index vector, Index lane) {
        LaneValue score = row[vector][lane];
        for (int p = 0; p < kPieces; ++p) score = std::max(score, entering[p][lane] - extend[p] * vector);
        return score;
    };

    const bool local = task.ends.local, free_start = local || task.ends.a_start;

    // A later start must not save the price of the letters that it skips. Its own rotation gets that price back.
    const auto charge = [&](Index skipped) { return LaneValue(task.tilt * skipped); };
    for (Index i = 0; i <= a.size; ++i) {
        const LaneValue start = local || i < task.starts ? -charge(i) : kLowest;
        const V anywhere =
            V{} + (local || task.ends.b_start ? start : kLowest);  // which also keeps sums from overflowing
        const V* const scores = profiles[a[std::max(i - 1, 0)]];
        V diagonal = never, best = never, earlier[kPieces], insertions[kPieces];
        diagonal[0] = (free_start ? 0 : start) - kLowest;  // column 0 has kLowest in its profile
        for (int lane = 1; lane < kLanes; ++lane) diagonal[lane] = score_at(depth - 1, lane - 1);
        for (int p = 0; p < kPieces; ++p) earlier[p] = entering[p], insertions[p] = never;

        for (Index k = 0; k < depth; ++k) {
            V above = row[k], cell = diagonal + scores[k];
            cell = cell > anywhere ? cell : anywhere;
            for (int p = 0; p < kPieces; ++p) {
                above = above > earlier[p] ? above : earlier[p];
                earlier[p] -= extend[p];
            }
            for (int p = 0; p < kPieces; ++p) {
                const V longer = deletions[k * kPieces + p] - extend[p], opened = above - opening[p];
                const V deletion = deletions[k * kPieces + p] = longer > opened ? longer : opened;
                cell = cell > deletion ? cell : deletion;
            }
            V whole = cell;
            for (int p = 0; p < kPieces; ++p) {
                whole = whole > insertions[p] ? whole : insertions[p];
                const V longer = insertions[p] - extend[p], opened = cell - opening[p];
                insertions[p] = longer > opened ? longer : opened;
            }
            row[k] = whole, diagonal = above;
            best = best > cell ? best : cell;
        }
        for (int p = 0; p < kPieces; ++p) {
            LaneValue gap = kLowest;
            for (int lane = 1; lane < kLanes; ++lane) {
                entering[p][lane] = gap = std::max(gap - extend[p] * depth, LaneValue(insertions[p][lane - 1]));
            }
        }
        if (i >= size) {
            LaneValue score = score_at(b.size % depth, b.size / depth);
            for (int lane = 0; (local || task.ends.b_end) && lane < kLanes; ++lane)
                score = std::max(score, LaneValue(best[lane]));
            task.bounds[i - size] = score + charge(i - size);
        }
        task.job.tick(b.size);
    }
}

template <int kLanes>
[[gnu::always_inline]] inline void sweep_pieces(const RotationTask& task) {
    const size_t pieces = task.model.pieces.size();
    pieces == 1 ? sweep<kLanes, 1>(task) : pieces == 2 ? sweep<kLanes, 2>(task) : sweep<kLanes, kMaxPieces>(task);
}

// The same loops are compiled for each width of vector.
#ifdef ALIGN_X86
[[gnu::target("avx2")]] void sweep_avx2(const RotationTask& task) { sweep_pieces<8>(task); }
[[gnu::target("avx512f")]] void sweep_avx512(const RotationTask& task) { sweep_pieces<kMostLanes>(task); }
#endif

void sweep_widest(const RotationTask& task) {
#ifdef ALIGN_X86
    const int bytes = task.model.kernels->vector_bytes;
    if (bytes > 16) return bytes > 32 ? sweep_avx512(task) : sweep_avx2(task);
#endif
    sweep_pieces<4>(task);
}

// Tells whether scores fit in 32 bits. Two gaps reach any cell, so only those and the best pairs limit its score.
bool fits(const AffineModel& model, Sequence a, Sequence b, double charges) {
    double gain = 0, loss = 0;
    for (const auto& scores : model.matrix) {
        for (const Score score : scores) gain = std::max<double>(gain, score), loss = std::max<double>(loss, -score);
    }
    const double steepest = std::max(model.pieces[0].extend, model.pieces[0].cost(1));
    const double gaps = 3.0 * model.pieces.back().cost(1) + 2.0 * model.pieces.back().extend * (a.size + b.size);
    return (gain + steepest) * (b.size + kMostLanes) + loss + gaps + charges < kRange;
}

std::vector<Score> bound_last_rows(const AffineModel& model, Ends ends, Sequence a, Sequence b, Index starts,
                                   Index count, double tilt, Job& job) {
    const uint32_t a_letters = letters_of(a);
    const size_t arrays = 1 + kMaxPieces + __builtin_popcount(a_letters);
    const size_t bytes = arrays * sizeof(LaneValue) * (b.size + kMostLanes) + count * sizeof(Score);
    if (!fits(model, a, b, std::abs(tilt) * count) || bytes > job.memory) return {};
    std::vector<Score> bounds(count);
    sweep_widest({model, ends, a, b, a_letters, starts, tilt, bounds, job});
    return bounds;
}

}  // namespace

std::vector<Score> bound_rotations(const AffineModel& model, Ends ends, Sequence a, Sequence b, Index count,
                                   double tilt, Job& job) {
    return bound_last_rows(model, ends, a, b, count, count, tilt, job);
}

std::vector<Score> bound_prefixes(const AffineModel& model, bool b_may_hang, Sequence a, Sequence b, Job& job) {
    ensure(a.size > 0, "an arc has no letters");
    return bound_last_rows(model, {false, false, false, false, b_may_hang}, a, b, 1, a.size + 1, 0, job);
}

}  // namespace align

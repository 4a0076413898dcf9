// The exact three-state recurrence under any gap cost (Waterman, Smith and Beyer 1976), within a band:
//
//     pair(i, j)   = best(i-1, j-1) + s(i, j)
//     delete(i, j) = max over k of max(pair, insert)(i-k, j) - g(k)
//     insert(i, j) = max over k of max(pair, delete)(i, j-k) - g(k)
//
// It is picked for costs that are not made of affine pieces, usually inside the band that a bound has left, and for
// counting or listing optimal alignments. kinds.hpp chooses how the maxima over k are found.
#pragma once

#include <memory>
#include <optional>

#include "core/band.hpp"
#include "core/bans.hpp"
#include "core/job.hpp"
#include "engines/lattice/gap_table.hpp"

namespace align {

// A scheme with any gap cost. Pair scores must sum to less than 2^59 along any path, and no cost may exceed 2^60.
struct GeneralModel {
    Matrix matrix;
    GapTable costs;  // to the longer sequence's length at least
    Ends ends;
    Score tolerance;  // scores this close are tied: the costs were rounded
    bool concave;     // candidate lists apply
    bool affine;
    const InstructionSet* kernels;
    bool quick;  // affine and periodic costs may use their own, faster recurrences

    // The costs of one pair's gaps, if more than their length matters. `costs` is then only a lower bound.
    std::optional<std::array<SideCosts, 2>> placed{};  // deletions and insertions
    const Bans* bans = nullptr;                        // for one pair in local mode

    Score gap(Index length) const { return costs[length]; }
    bool lists(const GapCost& kind) const { return concave && kind.concave; }

    // Returns the period of a kind's costs up to length `longest`, if that can replace a scan.
    std::optional<Period> period(const GapCost& kind, Index longest) const {
        if (!quick || !kind || lists(kind) || longest < kind.shortest) return std::nullopt;
        return period_of({kind.lengths.data + kind.shortest - 1, longest - kind.shortest + 2});
    }

    SideCosts side(Move move) const {
        return placed ? (*placed)[move == Move::Insert]
                      : SideCosts{{costs, nullptr, nullptr, nullptr, 1, true}, {}, {}, {}};
    }

    friend Score gap_cost(const GeneralModel& model, Run run, Index i, Index j, Sequence a, Sequence b) {
        if (!model.placed) return model.costs[run.length];
        const auto& [deletions, insertions] = *model.placed;
        return run.move == Move::Delete ? deletions(i, i + run.length, j, b.size)
                                        : insertions(j, j + run.length, i, a.size);
    }

    // Checks a path against its score. A path that ties may fall short by the tolerance at each of its steps.
    void verify(const Path& path, Sequence a, Sequence b) const {
        const Score steps = 2 + (path.a_end - path.a_start) + (path.b_end - path.b_start);
        align::verify(*this, path, a, b, 2 * steps * tolerance);
    }
};

// The first three are Moves: the last column of the alignment so far.
enum class State : uint8_t { Pair, Delete, Insert, Start };

struct Node {
    Index i, j;
    State state;
};

class Lattice {
public:
    static std::unique_ptr<Lattice> of(const GeneralModel& model, Sequence a, Sequence b, const Band& band, Job& job);
    static int lane_bytes(const GeneralModel& model, Sequence a, Sequence b);
    static size_t bytes(const GeneralModel& model, Sequence a, Sequence b, const Band& band);
    static size_t bytes(Index rows, Index columns, size_t cells, int lane_bytes);
    virtual ~Lattice() = default;

    virtual Score score() const = 0;
    virtual const Band& band() const = 0;

    // These return where optimal alignments end, and the nodes before a node, both in the order of the tie rule. Any
    // node but the first may turn out to have no source.
    virtual const std::vector<Node>& ends() const = 0;
    virtual std::vector<Node> sources(Node node) const = 0;

    // Counts the optimal alignments, in base 2^64 with the lowest digit first.
    virtual std::vector<uint64_t> count(Job& job) const = 0;

    // Traces back the alignment that the tie rule prefers.
    virtual Path path(Job& job) const = 0;
};

}  // namespace align

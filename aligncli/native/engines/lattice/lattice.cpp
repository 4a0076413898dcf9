#include "engines/lattice/lattice.hpp"

#include "engines/lattice/counting.hpp"

namespace align {
namespace {

template <class T>
class TypedLattice final : public Lattice {
public:
    TypedLattice(const GeneralModel& model, Sequence a, Sequence b, const Band& band, Job& job)
        : table_(model, a, b, band, job) {
        ensure(reachable(T(score())), "a band holds no alignment");
        model.ends.stop_anywhere() ? find_local_ends(job) : find_ends();
        ensure(!ends_.empty(), "no alignment has the optimal score");
    }

    Score score() const override { return table_.optimum(); }
    const Band& band() const override { return table_.band; }
    const std::vector<Node>& ends() const override { return ends_; }
    std::vector<uint64_t> count(Job& job) const override { return Counter<T>(table_, ends_).count(job).digits; }

    std::vector<Node> sources(Node node) const override {
        std::vector<Node> nodes;
        list_sources(node, nodes);
        return nodes;
    }

    Path path(Job& job) const override {
        Node node = ends_[0];
        Path path(score(), node.i, node.j);
        for (std::vector<Node> before; node.state != State::Start;) {
            list_sources(node, before);
            ensure(!before.empty(), "no step leads to a cell of the path");
            path.prepend(Move(node.state), std::max(node.i - before[0].i, node.j - before[0].j));
            job.tick(node.state == State::Pair ? 30 : node.i + node.j);
            node = before[0];
        }
        table_.model.verify(path, table_.a, table_.b);
        return path;
    }

private:
    void list_sources(Node node, std::vector<Node>& nodes) const {
        const Index i = node.i, j = node.j;
        const State state = node.state;
        nodes.clear();
        if (state == State::Pair && table_.starts_with_pair(i, j)) return nodes.push_back({i - 1, j - 1, State::Start});
        if (state == State::Pair && table_.may_continue(table_.best(i - 1, j - 1))) {
            add_states(nodes, i - 1, j - 1, true, true);
        }
        if (state == State::Insert) {
            table_.each_gap(Move::Insert, i, j,
                            [&](Index k) { return add_states(nodes, i, j - k, true, false), true; });
        }
        if (state == State::Delete) {
            // Read backwards, a deletion that goes on comes before one that an insertion precedes.
            table_.each_gap(Move::Delete, i, j,
                            [&](Index k) { return add_states(nodes, i - k, j, false, true), true; });
            const auto insertions =
                std::stable_partition(nodes.begin(), nodes.end(), [](Node n) { return n.state != State::Insert; });
            std::reverse(insertions, nodes.end());
        }
    }

    // Appends the best states of a cell, among the pair and the kinds of gap that are allowed.
    void add_states(std::vector<Node>& nodes, Index i, Index j, bool deletion, bool insertion) const {
        const Ends ends = table_.model.ends;
        const Score paired = table_.pair(i, j);
        const Score deleted = deletion ? table_.not_insert(i, j) : paired;
        const Score inserted = insertion ? table_.not_delete(i, j) : paired;
        const Score target = std::max(deleted, inserted);
        if (table_.ties(paired, target)) nodes.push_back({i, j, i && j ? State::Pair : State::Start});
        if (deletion && i && (j || !ends.a_start) && table_.ties(deleted, target))
            nodes.push_back({i, j, State::Delete});
        if (insertion && j && (i || !ends.b_start) && table_.ties(inserted, target))
            nodes.push_back({i, j, State::Insert});
    }

    // Lists the optimal ends. A gap along a free end is an overhang, for which an earlier cell stands.
    void find_ends() {
        const Ends ends = table_.model.ends;
        const Index rows = table_.a.size, columns = table_.b.size;
        const auto consider = [&](Index i, Index j) {
            const bool deletion = !(ends.a_end && j == columns), insertion = !(ends.b_end && i == rows);
            const Score paired = table_.pair(i, j);
            const Score best = std::max<Score>(deletion ? table_.not_insert(i, j) : paired,
                                               insertion ? table_.not_delete(i, j) : paired);
            const bool inside = j >= table_.band[i].first && j <= table_.band[i].last;
            if (inside && table_.ties(best, score())) add_states(ends_, i, j, deletion, insertion);
        };
        for (Index i = 0; ends.a_end && i < rows; ++i) consider(i, columns);
        for (Index j = 0; ends.b_end && j < columns; ++j) consider(rows, j);
        consider(rows, columns);

        // The empty alignment counts once, wherever it lies.
        const auto empty = [](Node node) { return node.state == State::Start; };
        const auto first = std::find_if(ends_.begin(), ends_.end(), empty);
        if (first != ends_.end()) ends_.erase(std::remove_if(first + 1, ends_.end(), empty), ends_.end());
    }

    void find_local_ends(Job& job) {
        if (table_.ties(0, score())) return ends_.push_back({0, 0, State::Start});
        for (Index i = 1; i <= table_.a.size; ++i) {
            const Span span = table_.band[i];
            for (Index j = std::max(span.first, 1); j <= span.last; ++j) {
                if (table_.ties(table_.not_delete(i, j), score()) && table_.ties(table_.pair(i, j), score())) {
                    ends_.push_back({i, j, State::Pair});
                }
            }
            job.require(table_.bytes() + ends_.capacity() * sizeof(Node));
            job.tick(span.size());
        }
    }

    const ExactTable<T> table_;
    std::vector<Node> ends_;
};

// Returns the greatest absolute value among items 0 to `last`, ignoring those that reach `below`.
double dearest(const Score* items, Index last, Score below = INT64_MAX) {
    Score most = 0;
    for (Index k = 0; items && k <= last; ++k) most = std::max(most, items[k] < below ? std::abs(items[k]) : 0);
    return double(most);
}

double dearest(const SideCosts& side, Index along, Index across) {
    double most = 0;
    for (const GapCost& kind : {side.inner, side.start, side.end, side.intron}) {
        const double terms = dearest(kind.opening, along, kForbidden) + dearest(kind.closing, along, kForbidden);
        most = std::max(most, dearest(kind.lengths.data, along) + terms + dearest(kind.across, across));
    }
    return most;
}

}  // namespace

int Lattice::lane_bytes(const GeneralModel& model, Sequence a, Sequence b) {
    double pair = 0;
    for (const auto& row : model.matrix) {
        for (const Score score : row) pair = std::max<double>(pair, std::abs(score));
    }
    const Index longest = std::max(a.size, b.size);
    if (model.costs.size <= longest) throw std::invalid_argument("the table of gap costs is too short");

    // Every cell is reached by two gaps, so no optimal path dips below that and some pairs.
    const double gap = !model.placed ? dearest(model.costs.data, longest)
                                     : std::max(dearest((*model.placed)[0], a.size, b.size),
                                                dearest((*model.placed)[1], b.size, a.size));
    return pair * (std::min(a.size, b.size) + 1) + 2 * gap < -kNever<int32_t> / 4 ? 4 : 8;
}

size_t Lattice::bytes(const GeneralModel& model, Sequence a, Sequence b, const Band& band) {
    const size_t table = model.affine ? model.costs.size * sizeof(Score) : 0;  // made for the lattice alone
    const size_t cells = PanelLayout(band).cells();
    const int lane = lane_bytes(model, a, b);
    size_t total = table + bytes(a.size, b.size, cells, lane);
    const auto rings = [&](const GapCost& kind, Index longest) {
        const std::optional<Period> period = model.period(kind, longest);
        return period ? size_t(1 + period->terms() + period->head) * (b.size + 1) * lane : 0;
    };
    const SideCosts down = model.side(Move::Delete);
    if (!model.placed) return total + rings(down.inner, std::max(a.size, b.size));
    total += rings(down.inner, a.size) + rings(down.intron, a.size) + rings(model.side(Move::Insert).inner, b.size);
    total += 2 * bytes(a.size, b.size, 0, lane);
    for (const GapCost& kind : {down.inner, down.intron})
        total += kind.opening && !model.lists(kind) ? cells * lane : 0;
    return total;
}

size_t Lattice::bytes(Index rows, Index columns, size_t cells, int lane_bytes) {
    constexpr size_t kBytesPerRow = 16;      // the band, and its copy
    constexpr size_t kBytesPerColumn = 160;  // working rows and candidate lists
    const size_t costs = size_t(std::max(rows, columns)) * lane_bytes;
    return 2 * cells * lane_bytes + costs + kBytesPerRow * rows + kBytesPerColumn * columns;
}

std::unique_ptr<Lattice> Lattice::of(const GeneralModel& model, Sequence a, Sequence b, const Band& band, Job& job) {
    if (band.rows() != a.size || band.columns() != b.size) {
        throw std::invalid_argument("the band is of another table");
    }
    job.require(bytes(model, a, b, band));
    if (lane_bytes(model, a, b) == 4) return std::make_unique<TypedLattice<int32_t>>(model, a, b, band, job);
    return std::make_unique<TypedLattice<int64_t>>(model, a, b, band, job);
}

}  // namespace align

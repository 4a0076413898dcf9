#include "engines/codons/search.hpp"

#include <utility>

#include "engines/codons/jumps.hpp"

namespace align {
namespace {

constexpr Score kTiedCodonSteps = 1024;  // an alignment that ties may fall short by the tolerance at so many steps

// The exact recurrence, on the cells whose score and bound together reach `lowest`. Each such live cell hands its score
// on: to the next three rows by pairs and frameshifts, and to lists of starts for the gaps and introns.
class LiveCodons {
public:
    LiveCodons(const CodonBound& bound, Score lowest, bool keep, Job& job)
        : kept(keep),
          bound_(bound),
          pair_(bound.pair),
          model_(pair_.model),
          n_(pair_.dna.size),
          m_(pair_.protein.size),
          lowest_(lowest),
          job_(job),
          donors_(pair_.dna, model_.donors, false),
          acceptors_(pair_.dna, model_.acceptors, true) {
        job.require(fixed_bytes());
        columns_.resize(m_ + 1), needed_.resize(m_ + 1), needed_beyond_.resize(m_ + 2, -kUnreachable);
        for (Index j = 0; j <= m_; ++j) columns_[j].needed = lowest - bound.in_column(j);
        for (Row& row : rows_) row.scores.resize(m_ + 1, kUnreachable), row.marks.resize(m_ / 64 + 1);
        live_.lowest.resize(m_ + 1, -1);
        if (model_.intron) {
            for (const Signal& signal : model_.acceptors) cheapest_end_ = std::min(cheapest_end_, signal.second);
            cheapest_intron_ = model_.intron->at_least(0) + cheapest_end_;
        }
    }

    void fill() {
        for (Index tier = 0; tier < bound_.tiers; ++tier) {
            const Index first = tier * bound_.height, last = std::min(n_, first + bound_.height - 1);
            job_.set_progress(double(tier) / bound_.tiers);
            job_.tick(10 + 2 * jumping_.size());
            if (!open_tier(tier)) continue;
            for (Index i = first; i <= last; ++i) {
                land(i);
                if (rows_[i & 3].any) fill_row(i);
                job_.tick(5 + 20 * std::exchange(work_, 0));
            }
        }
    }

    Score optimum() const { return records_.empty() ? kUnreachable : records_.back().score; }

    CodonAlignment path() {
        auto end = records_.begin();
        while (end->score < optimum() - model_.tolerance) ++end;
        return trace_codons(pair_, live_, optimum(), end->i, end->j, job_);
    }

    size_t bytes() const { return fixed_bytes() + jump_bytes_ + size_t(alive_) * (sizeof(CodonCell) + 1); }

    bool kept;  // all live cells are stored
    double visited = 0;

private:
    // What pairs, frameshifts and starts bring to a row. The marked columns are those to visit.
    struct Row {
        std::vector<Score> scores;
        std::vector<uint64_t> marks;
        bool any = false;

        void mark(Index j) { marks[j / 64] |= uint64_t{1} << j % 64, any = true; }
        void offer(Index j, Score score) { scores[j] = std::max(scores[j], score), mark(j); }
    };

    // The deletions of one frame, or the introns of one phase that follow the same bases of a codon.
    struct Jumps {
        StepKind kind;
        uint8_t phase, first, second;  // a deletion's phase is its frame
        Score hope = kUnreachable;     // none of them ends with more, even with the best pair and for no acceptor
        JumpStarts starts{};
    };

    struct Column {
        std::vector<Jumps> jumps;                              // those that end here
        Score needed = 0;                                      // in any tier
        Score deleted = kUnreachable, spliced = kUnreachable;  // in the current row
        Score hope = kUnreachable;                             // the highest of its jumps
        bool open = false;                                     // it is among `open_`
    };

    struct End {
        Score score;
        Index i, j;
    };

    size_t fixed_bytes() const { return (size_t(m_) + 2) * (sizeof(Column) + 8 * sizeof(Score)); }
    const LengthCost& cost_of(const Jumps& jumps) const {
        return jumps.kind == StepKind::Deletion ? model_.deletion : *model_.intron;
    }

    // Returns where the jumps end if their step ends in row i. Deletions count codons, and introns bases.
    static Index position(const Jumps& jumps, Index i) {
        return jumps.kind == StepKind::Deletion ? i / 3 : jumps.phase ? i - 3 + jumps.phase : i;
    }
    Index limit(const Jumps& jumps) const { return position(jumps, n_); }

    // Finds the columns in which an alignment may start, or a jump may end. Returns whether any cell may be live.
    bool open_tier(Index tier) {
        const Index first = tier * bound_.height;
        for (const Index j : open_) columns_[j].open = false;
        open_.clear(), starts_.clear();
        spare_for_deletion_ = spare_for_acceptor_ = -1;
        for (const Index j : jumping_) {
            Column& column = columns_[j];
            const Score needed = lowest_ - bound_.in_tier(tier, j);
            if (column.hope < needed) continue;
            column.hope = kUnreachable;
            for (Jumps& jumps : column.jumps) {
                if (jumps.hope >= needed) {
                    const Score pair = jumps.kind == StepKind::Plain ? bound_.gains[j - 1] : 0;
                    jumps.hope = jumps.starts.hope(cost_of(jumps), position(jumps, first), limit(jumps)) + pair;
                    work_ += jumps.starts.work(cost_of(jumps));
                }
                expect(j, jumps, needed);
            }
        }

        const Ends ends = model_.ends;
        const bool starts = ends.local || tier == 0 ? bound_.in_tier(tier) >= lowest_
                                                    : ends.a_start && bound_.in_tier(tier, 0) >= lowest_;
        const bool goes_on = std::any_of(rows_.begin(), rows_.end(), [](const Row& row) { return row.any; });
        if (!starts && !goes_on && open_.empty()) return false;
        for (Index j = m_; j >= 0; --j) {
            needed_[j] = lowest_ - bound_.in_tier(tier, j);
            needed_beyond_[j] = std::min(needed_beyond_[j + 1], needed_[j]);
            if (needed_[j] <= 0 && starts_at(ends, first, j)) starts_.push_back(j);
        }
        work_ += m_ / 8;
        return true;
    }

    void expect(Index j, const Jumps& jumps, Score needed) {
        Column& column = columns_[j];
        column.hope = std::max(column.hope, jumps.hope);
        if (jumps.hope < needed) return;
        Score& spare = jumps.kind == StepKind::Deletion ? spare_for_deletion_ : spare_for_acceptor_;
        spare = std::max(spare, jumps.hope - needed);
        if (!std::exchange(column.open, true)) open_.push_back(j);
    }

    // Brings the starts, the deletions and the introns into row i.
    void land(Index i) {
        Row& row = rows_[i & 3];
        for (const Index j : starts_) {
            if (starts_at(model_.ends, i, j)) row.offer(j, 0);
        }
        Score closing[] = {kForbidden, kForbidden, kForbidden};
        if (spare_for_acceptor_ >= 0)
            closing[0] = acceptors_[i], closing[1] = acceptors_[i - 2], closing[2] = acceptors_[i - 1];
        const Score cheapest = std::min({closing[0], closing[1], closing[2]});
        if (spare_for_deletion_ < 0 && cheapest > spare_for_acceptor_) return;

        const Score least_signal = spare_for_deletion_ < 0 ? cheapest : 0;
        work_ += open_.size() / 4;
        for (const Index j : open_) {
            Column& column = columns_[j];
            if (column.hope - least_signal < needed_[j]) continue;
            for (Jumps& jumps : column.jumps) {
                const bool deletion = jumps.kind == StepKind::Deletion;
                const Score signal = deletion ? (jumps.phase == i % 3 ? 0 : kForbidden) : closing[jumps.phase];
                if (signal >= kForbidden || jumps.hope - signal < needed_[j]) continue;
                const size_t before = jumps.starts.bytes();
                Score score = jumps.starts.best(cost_of(jumps), position(jumps, i), limit(jumps)) - signal;
                jump_bytes_ += jumps.starts.bytes() - before, work_ += jumps.starts.work(cost_of(jumps));
                if (jumps.kind == StepKind::Plain) score = with_split_pair(score, jumps, i, j);
                if (score < needed_[j]) continue;
                Score& best = deletion                         ? column.deleted
                              : jumps.kind == StepKind::Intron ? column.spliced
                                                               : row.scores[j];
                best = std::max(best, score);
                row.mark(j);
            }
        }
    }

    Score with_split_pair(Score score, const Jumps& jumps, Index i, Index j) const {
        if (i < 3 || (pair_.bans && pair_.bans->has(i - 1, j - 1))) return kUnreachable;
        const uint8_t second = jumps.phase == 1 ? pair_.dna[i - 2] : jumps.second;
        return score + model_.matrix[model_.amino_acid(jumps.first, second, pair_.dna[i - 1])][pair_.protein[j - 1]];
    }

    void fill_row(Index i) {
        Row& row = rows_[i & 3];
        Index reach = -1;  // the last column in which an insertion may end
        insertions_.clear();
        for (size_t word = 0; word < row.marks.size(); ++word) {
            for (uint64_t& marks = row.marks[word]; marks;) {
                const Index j = Index(64 * word) + __builtin_ctzll(marks);
                marks &= marks - 1;
                Column& column = columns_[j];
                CodonCell cell{std::exchange(row.scores[j], kUnreachable), kUnreachable, uint32_t(i) & 0x3FFFFFFF, 0,
                               0};
                join(cell, StepKind::Deletion, std::exchange(column.deleted, kUnreachable));
                join(cell, StepKind::Intron, std::exchange(column.spliced, kUnreachable));
                if (j <= reach) {
                    join(cell, StepKind::Insertion, insertions_.best(model_.insertion, j, m_));
                    work_ += insertions_.work(model_.insertion);
                }
                ++visited, ++work_;
                if (cell.best >= needed_[j]) {
                    keep(cell, j);
                    hand_on(cell, i, j);
                    const Score score = cell.before(StepKind::Insertion);
                    const auto may_end = [&](Index to) {
                        return score - model_.insertion.at_least(to - j) >= needed_beyond_[to];
                    };
                    if (may_end(j + 1)) {
                        insertions_.add(j, score);
                        for (reach = std::max(reach, j + 1); may_end(reach + 1);) ++reach;
                    }
                }
                if (j < reach) row.mark(j + 1);
            }
        }
        row.any = false;
        if (kept && (bytes() > job_.memory || alive_ > INT32_MAX / 2)) kept = false, live_.cells = {};
        job_.require(fixed_bytes() + jump_bytes_);
    }

    static void join(CodonCell& cell, StepKind kind, Score score) {
        if (score > cell.best) std::swap(score, cell.best), cell.kind = uint8_t(kind) & 3;
        cell.second = std::max(cell.second, score);
    }

    void keep(CodonCell cell, Index j) {
        const Ends ends = model_.ends;
        const Index i = cell.i;
        const bool stops = ends.stop_anywhere() || (j == m_ && (i == n_ || ends.a_end)) || (i == n_ && ends.b_end);
        if (stops && cell.best > optimum()) records_.push_back({cell.best, i, j});
        ++alive_;
        if (!kept) return;
        cell.above = std::exchange(live_.lowest[j], int32_t(live_.cells.size()));
        live_.cells.push_back(cell);
    }

    void hand_on(const CodonCell& cell, Index i, Index j) {
        const Sequence dna = pair_.dna;
        const auto offer = [&](Index to, Index column, Score score) {
            if (score >= columns_[column].needed) rows_[to & 3].offer(column, score);
        };
        for (Index to = i + 1; to <= std::min(i + 2, n_); ++to) {
            offer(to, j, cell.best - model_.frameshift);
            if (j < m_) offer(to, j + 1, cell.best - model_.frameshift);
        }
        if (i + 3 <= n_) {
            const Score score = cell.before(StepKind::Deletion), hope = score - model_.deletion.at_least(1);
            if (hope >= columns_[j].needed) start({StepKind::Deletion, uint8_t(i % 3), 0, 0, hope}, j, i / 3, score);
            if (j < m_ && !(pair_.bans && pair_.bans->has(i + 2, j))) {
                const uint8_t amino_acid = model_.amino_acid(dna[i], dna[i + 1], dna[i + 2]);
                offer(i + 3, j + 1, cell.best + model_.matrix[amino_acid][pair_.protein[j]]);
            }
        }
        if (!model_.intron || j == m_) return;
        for (uint8_t phase = j == 0; phase < 3 && model_.intron->shortest <= n_ - i - (phase ? 3 : 0); ++phase) {
            const Index to = j + (phase > 0);
            const Score pair = phase ? bound_.gains[j] : 0, before = phase ? cell.best : cell.before(StepKind::Intron);
            const Score spare = before + pair - cheapest_intron_ - columns_[to].needed;
            if (spare < 0) continue;
            const Score donor = donors_[i + phase];
            if (donor > spare || donor >= kForbidden) continue;
            const uint8_t first = phase ? dna[i] : 0, second = phase == 2 ? dna[i + 1] : 0;
            const Score score = before - donor, hope = score + pair - model_.intron->at_least(0);
            start({phase ? StepKind::Plain : StepKind::Intron, phase, first, second, hope}, to, i + phase, score);
        }
    }

    // Adds a start to the jumps of column j that are like `fresh`.
    void start(const Jumps& fresh, Index j, Index origin, Score score) {
        std::vector<Jumps>& all = columns_[j].jumps;
        if (all.empty()) jumping_.push_back(j);
        auto own = std::find_if(all.begin(), all.end(), [&](const Jumps& x) {
            return x.kind == fresh.kind && x.phase == fresh.phase && x.first == fresh.first && x.second == fresh.second;
        });
        if (own == all.end()) own = all.insert(own, fresh), jump_bytes_ += 2 * sizeof(Jumps);
        const size_t before = own->starts.bytes();
        own->starts.admit(cost_of(*own), position(*own, row_of(*own, origin)), limit(*own));
        own->starts.add(origin, score);
        jump_bytes_ += own->starts.bytes() - before;
        own->hope = std::max(own->hope, fresh.hope);
        expect(j, *own, needed_[j]);
    }

    static Index row_of(const Jumps& jumps, Index origin) {
        return jumps.kind == StepKind::Deletion ? 3 * origin : origin - jumps.phase;
    }

    const CodonBound& bound_;
    const CodonPair& pair_;
    const CodonModel& model_;
    const Index n_, m_;
    const Score lowest_;
    Job& job_;
    SignalCosts donors_, acceptors_;
    Score cheapest_end_ = kForbidden, cheapest_intron_ = 0;  // the latter with its acceptor

    std::array<Row, 4> rows_;
    std::vector<Column> columns_;
    std::vector<Index> jumping_;  // the columns that have jumps
    JumpStarts insertions_;
    CodonCells live_;
    std::vector<End> records_;  // each end that beats all before it
    size_t alive_ = 0, jump_bytes_ = 0, work_ = 0;

    // These describe the current tier.
    std::vector<Score> needed_, needed_beyond_;  // the least score of a live cell in a column, and from a column on
    std::vector<Index> open_, starts_;           // the columns in which a jump may end, and an alignment start
    Score spare_for_deletion_ = -1, spare_for_acceptor_ = -1;  // the most by which a jump may pass what is needed
};

}  // namespace

CodonOptimum align_codons(const CodonBound& bound, Score cutoff, bool trace, Job& job, Score margin) {
    const CodonModel& model = bound.pair.model;
    const Score tied = kTiedCodonSteps * model.tolerance;
    const double cells = double(bound.pair.dna.size) * bound.pair.protein.size;
    CodonOptimum found;
    if (bound.upper < cutoff - tied) return found;
    if (bound.exact && !trace) return {CodonAlignment{bound.upper, 0, 0, 0, 0, ""}};

    // If nothing scores above 0, the empty alignment is the first. Under such a threshold all cells would be live.
    const Score empty = model.ends.stop_anywhere() ? 2 * tied + 1 : kUnreachable;
    const Score last = std::max({cutoff - tied, bound.lower, empty});
    margin = std::max(margin, bound.exact ? 0 : bound.gain / 8);
    Score known = last;
    while (known <= bound.upper) {
        const Score threshold = std::max(bound.upper - margin, known);
        LiveCodons table(bound, threshold - tied, trace, job);
        table.fill();
        found.visited += table.visited;
        const Score score = table.optimum();
        ensure(score <= bound.upper, "an alignment with a protein scores above its bound");
        if (score >= threshold - tied / 2) {
            if (!trace) found.alignment = {score, 0, 0, 0, 0, ""};
            if (table.kept) found.alignment = table.path();
            if (found.alignment) return found;
            // The cells did not fit. The fewest are live if the threshold is the optimum itself.
            if (score <= threshold) throw MemoryLimit(table.bytes() + bound.bytes());
            known = score;
            continue;
        }
        if (threshold == last) break;
        ensure(threshold > known, "a pruned table scores below its own lower bound");
        known = std::max(known, score);
        // The live cells multiply as the margin grows, so once they take time it grows slowly.
        margin += std::max<Score>(table.visited < cells / 4096 ? margin : margin / 4, bound.gain / 8 + 1);
    }
    ensure(last > bound.lower, "a pruned table scores below its own lower bound");
    if (model.ends.stop_anywhere() && cutoff <= tied) found.alignment = {0, 0, 0, 0, 0, ""};
    return found;
}

}  // namespace align

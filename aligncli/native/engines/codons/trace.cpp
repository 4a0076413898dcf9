#include "engines/codons/trace.hpp"

#include <utility>

namespace align {
namespace {

class CodonTracer {
public:
    CodonTracer(const CodonPair& pair, CodonCells& cells, Index i, Index j)
        : pair_(pair),
          model_(pair.model),
          live_(cells),
          donors_(pair.dna, model_.donors, false),
          acceptors_(pair.dna, model_.acceptors, true),
          i_(i),
          j_(j) {}

    CodonAlignment run(Score score, Job& job) {
        const Index a_end = i_, b_end = j_;
        for (;;) {
            least_ = before(i_, j_, following_) - model_.tolerance;
            if (least_ <= 0 && starts_at(model_.ends, i_, j_)) break;
            ensure(paired() || deleted() || inserted() || spliced() || shifted(),
                   "no step leads to a cell of the path");
            job.tick(30 + 10 * std::exchange(tried_, 0));
        }
        const Score slack = 2 * Score(runs_.size() + b_end - j_) * model_.tolerance;
        ensure(std::abs(price(a_end, b_end) - score) <= slack, "a path does not price to its score");
        std::string cigar;
        for (auto run = runs_.rbegin(); run != runs_.rend(); ++run) cigar += std::to_string(run->second) + run->first;
        return {score, i_, a_end, j_, b_end, cigar};
    }

private:
    // Scores the finished path from its runs alone, base by base, and checks that it ends in this cell.
    Score price(Index a_end, Index b_end) {
        Score score = 0;
        Index i = i_, j = j_, phase = 0;
        uint8_t codon[3];
        for (auto run = runs_.rbegin(); run != runs_.rend(); ++run) {
            const auto [letter, bases] = *run;
            if (letter == 'I') score -= model_.insertion[bases / 3], j += bases / 3;
            if (letter == 'D') score -= model_.deletion[bases / 3];
            if (letter == 'N') score -= intron_cost(i, i + bases);
            if (letter == 'F' || letter == 'G') score -= model_.frameshift, j += letter == 'G';
            for (Index k = 0; (letter == '=' || letter == 'X') && k < bases; ++k) {
                codon[phase++] = pair_.dna[i + k];
                if (phase < 3) continue;
                score += model_.matrix[model_.amino_acid(codon[0], codon[1], codon[2])][pair_.protein[j++]];
                phase = 0;
            }
            i += letter == 'I' ? 0 : bases;
        }
        ensure(i == a_end && j == b_end && phase == 0, "a path does not end where it should");
        return score;
    }

    // Returns the first cell of a column that is not below the current row. The cells below are never needed again.
    int32_t nearest(Index j) {
        int32_t& number = live_.lowest[j];
        while (number >= 0 && Index(live_.cells[number].i) > i_) number = live_.cells[number].above;
        return number;
    }

    // Calls take() with each cell of a column and its distance in rows, the nearest first, until that returns true.
    template <class Take>
    bool upwards(Index j, Take take) {
        for (int32_t number = nearest(j); number >= 0; number = live_.cells[number].above, ++tried_) {
            if (take(live_.cells[number], i_ - Index(live_.cells[number].i))) return true;
        }
        return false;
    }

    Score before(Index i, Index j, StepKind next) {
        Score score = kUnreachable;
        upwards(j, [&](const CodonCell& cell, Index) {
            if (Index(cell.i) == i) score = cell.before(next);
            return Index(cell.i) <= i;
        });
        return score;
    }

    void write(char letter, Index bases) {
        const bool joins = !runs_.empty() && runs_.back().first == letter && letter != 'F' && letter != 'G';
        joins ? void(runs_.back().second += bases) : void(runs_.emplace_back(letter, bases));
    }

    bool step(StepKind kind, char letter, Index bases, Index residues) {
        write(letter, bases ? bases : 3 * residues);
        i_ -= bases, j_ -= residues, following_ = kind;
        return true;
    }

    Score intron_cost(Index start, Index end) {
        if (end - start < model_.intron->shortest) return 4 * kForbidden;
        const Score donor = donors_[start], acceptor = acceptors_[end];
        return std::max(donor, acceptor) >= kForbidden ? 4 * kForbidden
                                                       : (*model_.intron)[end - start] + donor + acceptor;
    }

    // Tries the pair that starts so many rows up. With a phase, all bases but three are an intron.
    bool paired(Score score, Index bases, Index phase) {
        const Sequence dna = pair_.dna;
        const Index start = i_ - bases;
        const uint8_t amino_acid = model_.amino_acid(dna[start], dna[phase == 1 ? i_ - 2 : start + 1], dna[i_ - 1]);
        const uint8_t residue = pair_.protein[j_ - 1];
        score += model_.matrix[amino_acid][residue];
        if (score - (phase ? intron_cost(start + phase, i_ - 3 + phase) : 0) < least_) return false;
        const char letter = amino_acid == residue && residue != model_.stop ? '=' : 'X';
        if (!phase) return step(StepKind::Plain, letter, 3, 1);
        step(StepKind::Plain, letter, 3 - phase, 0);
        step(StepKind::Plain, 'N', bases - 3, 0);
        return step(StepKind::Plain, letter, phase, 1);
    }

    bool paired() {
        if (i_ < 3 || j_ == 0 || (pair_.bans && pair_.bans->has(i_ - 1, j_ - 1))) return false;
        if (paired(before(i_ - 3, j_ - 1, StepKind::Plain), 3, 0)) return true;
        if (!model_.intron) return false;
        Score gain = kUnreachable;
        for (const uint8_t code : model_.coded) gain = std::max(gain, model_.matrix[code][pair_.protein[j_ - 1]]);
        return upwards(j_ - 1, [&](const CodonCell& cell, Index bases) {
            return bases > 3 && cell.best + gain - model_.intron->at_least(bases - 3) >= least_ &&
                   (paired(cell.best, bases, 1) || paired(cell.best, bases, 2));
        });
    }

    bool deleted() {
        constexpr StepKind kKind = StepKind::Deletion;
        return following_ != kKind && upwards(j_, [&](const CodonCell& cell, Index bases) {
                   return bases && bases % 3 == 0 && cell.before(kKind) - model_.deletion[bases / 3] >= least_ &&
                          step(kKind, 'D', bases, 0);
               });
    }

    bool inserted() {
        constexpr StepKind kKind = StepKind::Insertion;
        for (Index k = 1; following_ != kKind && k <= j_; ++k, ++tried_) {
            if (before(i_, j_ - k, kKind) - model_.insertion[k] >= least_) return step(kKind, 'I', 0, k);
        }
        return false;
    }

    bool spliced() {
        constexpr StepKind kKind = StepKind::Intron;
        if (!model_.intron || following_ == kKind || j_ == 0 || j_ == pair_.protein.size) return false;
        return upwards(j_, [&](const CodonCell& cell, Index bases) {
            const Score score = cell.before(kKind);
            return score - model_.intron->at_least(bases) >= least_ && score - intron_cost(i_ - bases, i_) >= least_ &&
                   step(kKind, 'N', bases, 0);
        });
    }

    bool shifted() {
        for (Index residues = 0; residues <= std::min(j_, 1); ++residues) {
            for (Index bases = 1; bases <= std::min(i_, 2); ++bases) {
                if (before(i_ - bases, j_ - residues, StepKind::Plain) - model_.frameshift < least_) continue;
                return step(StepKind::Plain, residues ? 'G' : 'F', bases, residues);
            }
        }
        return false;
    }

    const CodonPair& pair_;
    const CodonModel& model_;
    CodonCells& live_;
    SignalCosts donors_, acceptors_;
    Index i_, j_;
    StepKind following_ = StepKind::Plain;
    Score least_ = 0;  // that the step into the current cell must reach
    size_t tried_ = 0;
    std::vector<std::pair<char, Index>> runs_;  // of the CIGAR, from its end
};

}  // namespace

CodonAlignment trace_codons(const CodonPair& pair, CodonCells& cells, Score score, Index i, Index j, Job& job) {
    return CodonTracer(pair, cells, i, j).run(score, job);
}

}  // namespace align

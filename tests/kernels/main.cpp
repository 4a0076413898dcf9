// Runs each kind of kernel of the named instruction sets against the plain recurrence. The core itself prices every
// path that it traces, so equal scores mean optimal alignments.
#include <cmath>
#include <cstdio>
#include <map>
#include <random>

#include "engines/batch/block.hpp"
#include "engines/batch/piece_lanes.hpp"
#include "engines/codons/search.hpp"
#include "engines/splice/bound.hpp"
#include "simd/dispatch.hpp"

using namespace align;

namespace {

using Letters = std::vector<uint8_t>;
using Gap = std::function<Score(Move, Index)>;

std::mt19937 chance;
Job job(size_t{1} << 30, 1, [](double) {});
std::map<std::string, int> reached;

Index between(Index low, Index high) { return low + Index(chance() % (high - low + 1)); }
Sequence view(const Letters& letters) { return {letters.data(), Index(letters.size())}; }

Letters random_letters(Index size, int codes) {
    Letters letters(size);
    for (uint8_t& letter : letters) letter = uint8_t(chance() % codes);
    return letters;
}

Letters edited(const Letters& letters, int per_cent, int codes) {
    Letters copy;
    for (const uint8_t letter : letters) {
        const Index kind = between(1, 100) <= per_cent ? between(1, 6) : 0;
        if (kind != 1) copy.push_back(kind > 2 ? uint8_t(chance() % codes) : letter);
        if (kind == 2) copy.push_back(uint8_t(chance() % codes));
    }
    return copy.empty() ? letters : copy;
}

// Returns a length at or beside the height of a strip, or the width of a vector or a tile.
Index seam() { return std::max(1, (8 << between(0, 4)) + between(-1, 1)); }

// Codes 0 to 3 score as a match or a mismatch, and the others at random.
Matrix scores(Score match, Score mismatch) {
    Matrix matrix{};
    for (int x = 0; x < kPadding; ++x) {
        for (int y = 0; y < kPadding; ++y) {
            matrix[x][y] = x == y ? match : std::max(x, y) < 4 ? mismatch : mismatch * between(-1, 2) / 2;
        }
    }
    return matrix;
}

Ends any_ends() {
    const Index kind = between(0, 23);
    return kind < 16 ? Ends{false, bool(kind & 1), bool(kind & 2), bool(kind & 4), bool(kind & 8)}
                     : Ends{kind < 21, false, false, false, false};
}

// Returns the optimum of the plain recurrence, with no gap over `longest`. If that is 1, gaps may follow each other,
// which serves a linear cost.
Score plainly(const Matrix& matrix, const Gap& gap, Ends ends, const Letters& a, const Letters& b,
              Index longest = INT32_MAX) {
    const Index n = a.size(), m = b.size();
    std::vector<std::vector<Score>> not_delete(n + 1, std::vector(m + 1, kUnreachable)), not_insert = not_delete;
    std::vector<Score> down{0}, across{0};
    for (Index k = 1; k <= std::max(n, m); ++k) down.push_back(gap(Move::Delete, k));
    for (Index k = 1; k <= std::max(n, m); ++k) across.push_back(gap(Move::Insert, k));
    Score optimum = ends.local ? 0 : kUnreachable;
    for (Index i = 0; i <= n; ++i) {
        for (Index j = 0; j <= m; ++j) {
            Score pair = ends.local || ((!i || ends.a_start) && (!j || ends.b_start)) ? 0 : kUnreachable;
            if (i && j) {
                const Score before = std::max(not_delete[i - 1][j - 1], not_insert[i - 1][j - 1]);
                pair = (ends.local ? std::max<Score>(before, 0) : before) + matrix[a[i - 1]][b[j - 1]];
            }
            Score deleted = pair, inserted = pair;
            for (Index k = 1; k <= std::min(i, longest); ++k)
                deleted = std::max(deleted, not_delete[i - k][j] - down[k]);
            for (Index k = 1; k <= std::min(j, longest); ++k)
                inserted = std::max(inserted, not_insert[i][j - k] - across[k]);
            const Score best = std::max(deleted, inserted);
            not_delete[i][j] = longest == 1 ? best : inserted, not_insert[i][j] = longest == 1 ? best : deleted;
            if (ends.local || (j == m && (i == n || ends.a_end)) || (i == n && ends.b_end))
                optimum = std::max(optimum, best);
        }
    }
    return optimum;
}

void expect(bool holds, const std::string& kernel) {
    if (!holds) throw std::runtime_error(kernel + " is wrong in its case " + std::to_string(reached[kernel] + 1));
    ++reached[kernel];
}

std::string name_of(Method method) {
    static const char* const kNames[] = {"wavefront", "8-bit", "16-bit", "32-bit", "64-bit", "lanes", "band", "1-bit"};
    return kNames[int(method)];
}

void test_strips(const InstructionSet& set) {
    const std::vector<Piece> costs[] = {{{5, 2}}, {{0, 3}}, {{-1, 4}}, {{4, 3}, {12, 1}}, {{2, 4}, {6, 2}, {14, 1}}};
    const Score scales[] = {1, 1, 40, 50'000, Score{1} << 33};
    for (int round = 0; round < 300; ++round) {
        const Score scale = scales[between(0, 4)];
        const int codes = round % 2 ? 4 : 20;
        std::vector<Piece> pieces = costs[between(0, 4)];
        for (Piece& piece : pieces) piece = {piece.open * scale, piece.extend * scale};
        const Piece down{3 * scale, scale}, across{6 * scale, 2 * scale};
        const bool sided = round % 5 == 0;
        const Matrix matrix = scores(3 * scale, -4 * scale);
        const std::array sides{AffineSide{down, down, down}, AffineSide{across, across, across}};
        const AffineModel model =
            sided ? AffineModel(matrix, sides, any_ends(), set) : AffineModel(matrix, pieces, any_ends(), set);
        const Gap gap = [&](Move move, Index k) {
            return sided ? (move == Move::Delete ? down : across).cost(k) : model.gap(k);
        };
        const Letters a = random_letters(seam(), codes);
        const Letters b = round % 3 ? edited(a, between(0, 30), codes) : random_letters(seam(), codes);
        Effort effort;
        const Score found = optimal_path(model, view(a), view(b), true, job, effort).score;
        expect(found == plainly(matrix, gap, model.ends, a, b), sided ? "sided" : name_of(method_of(effort)));
    }
}

void test_bits(const InstructionSet& set) {
    const AffineModel model(scores(0, -1), std::vector<Piece>{{0, 1}}, {}, set);
    const Gap gap = [](Move, Index k) { return k; };
    for (const Index size : {1100, 1279, 1280, 1281, 1536}) {
        const Letters a = random_letters(size, 4), b = edited(a, between(10, 40), 4);
        Effort effort;
        const Score found = optimal_path(model, view(a), view(b), true, job, effort).score;
        expect(found == plainly(model.matrix, gap, {}, a, b, 1), name_of(method_of(effort)));
    }
}

// Aligns a family against one of its members, or each member against an edited copy of its own.
void test_blocks(const InstructionSet& set) {
    for (int round = 0; round < 24; ++round) {
        const bool in_turn = round % 4 == 0, global = round % 4 < 2;
        const int codes = round % 8 < 4 ? 4 : 20;
        const AffineModel model(scores(2, -3), std::vector<Piece>{{5, 2}}, global ? Ends{} : any_ends(), set);
        const Letters parent = random_letters(between(30, 70), codes);
        std::vector<Letters> family, queries;
        for (Index k = between(15, 34); k > 0; --k) family.push_back(edited(parent, between(5, 70), codes));
        for (size_t k = 0; k < (in_turn ? family.size() : 1); ++k) queries.push_back(edited(family[k], 8, codes));
        std::vector<Sequence> references;
        for (const Letters& letters : family) references.push_back(view(letters));
        const uint32_t all = (1u << codes) - 1;
        Block block{references, {{}}, {}, all, all, 1, kUnreachable, nullptr, round % 4 != 2};
        for (int64_t k = 0; k < int64_t(queries.size()); ++k) {
            block.strands[0].push_back(view(queries[k]));
            block.rows.push_back({k, k, in_turn ? k + 1 : int64_t(family.size()), 1});
        }
        const Gap gap = [&](Move, Index k) { return model.gap(k); };
        double cells = 0;
        for (const Hit& hit : align_block(model, block, job, cells)) {
            const Score optimum = plainly(model.matrix, gap, model.ends, family[hit.reference], queries[hit.row]);
            const bool tiles = hit.method == Method::Lanes && global;
            expect(hit.path.score == optimum, tiles ? "tiles" : name_of(hit.method));
        }
    }
}

// Searches many sequences, of which the few that reach the floor each have a gap.
void test_screen(const InstructionSet& set) {
    const AffineModel model(scores(2, -3), std::vector<Piece>{{5, 2}}, {true, false, false, false, false}, set);
    const Gap gap = [&](Move, Index k) { return model.gap(k); };
    const Letters query = random_letters(40, 4);
    std::vector<Letters> crowd;
    std::vector<Sequence> references;
    for (int k = 0; k < 400; ++k) {
        Letters& letters = crowd.emplace_back(k % 8 ? random_letters(between(1, 50), 4) : query);
        if (k % 8 == 0) letters.resize(between(15, 40)), letters.insert(letters.begin() + 9, between(1, 6), 0);
    }
    for (const Letters& letters : crowd) references.push_back(view(letters));
    const Block block{references, {{view(query)}}, {{0, 0, 400, 1}}, 15, 15, 1, 36, nullptr, false};
    double cells = 0;
    std::vector<Score> found(crowd.size(), block.floor - 1);
    for (const Hit& hit : align_block(model, block, job, cells)) found[hit.reference] = hit.path.score;
    for (size_t k = 0; k < crowd.size(); ++k) {
        const Score optimum = plainly(model.matrix, gap, model.ends, crowd[k], query);
        expect(found[k] == std::max(optimum, block.floor - 1), "screen");
    }
}

// Bounds many sequences under a few pieces. No score leaves its lane, so each ceiling is the optimum.
void test_piece_lanes(const InstructionSet& set) {
    for (int round = 0; round < 12; ++round) {
        std::vector<Piece> pieces{{300, 200}, {700, 60}, {1100, 10}, {1300, 0}};
        pieces.resize(1 + round % 4);
        const AffineModel model(scores(270, -300), pieces, any_ends(), set);
        const Gap gap = [&](Move, Index k) { return model.gap(k); };
        const Letters shared = random_letters(between(1, 30), 20);
        std::vector<Letters> crowd;
        std::vector<Sequence> others;
        for (int k = 0; k < 40; ++k) {
            crowd.push_back(edited(shared, 30, 20));
            crowd.back().insert(crowd.back().begin() + crowd.back().size() / 2, between(1, 25), 19);
        }
        for (const Letters& letters : crowd) others.push_back(view(letters));
        const std::vector<Score> found = PieceLanes(model, view(shared), false, job).ceilings(others, job);
        for (size_t k = 0; k < crowd.size(); ++k) {
            expect(found[k] == plainly(model.matrix, gap, model.ends, shared, crowd[k]), "pieces");
        }
    }
}

void test_scans(const InstructionSet& set) {
    for (int round = 0; round < 40; ++round) {
        const Score scale = round % 2 ? 1 : Score{1} << 33;
        const Letters a = random_letters(seam(), 4), b = edited(a, 30, 4);
        std::vector<Score> costs{0};
        for (size_t k = 0; k <= a.size() + b.size(); ++k) costs.push_back(scale * between(2, 25));
        const GeneralModel model{scores(3 * scale, -4 * scale),
                                 {costs.data(), Index(costs.size())},
                                 any_ends(),
                                 0,
                                 false,
                                 false,
                                 &set,
                                 false};
        const auto lattice = Lattice::of(model, view(a), view(b), Band::whole(a.size(), b.size()), job);
        const Gap gap = [&](Move, Index k) { return costs[k]; };
        expect(lattice->path(job).score == plainly(model.matrix, gap, model.ends, a, b), "scan");
    }
}

// Bounds introns that cost the same at any length, for which the bound is the optimum but for rounding.
void test_introns(const InstructionSet& set) {
    constexpr Index kShortest = 20;
    for (int round = 0; round < 30; ++round) {
        const Letters a = random_letters(between(120, 200), 4);
        Letters b(a.begin(), a.begin() + between(20, 40));
        b.insert(b.end(), a.end() - between(20, 40), a.end());
        std::vector<Score> plain{0}, spliced(a.size() + 1, 18), signals(a.size() + 1, 0);
        for (size_t k = 1; k <= a.size(); ++k) plain.push_back(3 + 2 * k);
        const GapTable table{plain.data(), Index(plain.size())};
        GeneralModel model{scores(2, -3), table, {true, false, false, false, false}, 0, true, false, &set, false};
        const GapCost inner{table, nullptr, nullptr, nullptr, 1, true};
        const GapCost intron{{spliced.data(), table.size}, signals.data(), signals.data(), nullptr, kShortest, true};
        model.placed = {SideCosts{inner, {}, {}, intron}, SideCosts{inner, {}, {}, {}}};
        const Gap gap = [&](Move move, Index k) { return move == Move::Delete && k >= kShortest ? 18 : plain[k]; };
        const Score upper = SpliceBound({&model}, view(a), view(b), job).upper();
        const Score optimum = plainly(model.matrix, gap, model.ends, a, b);
        expect(upper >= optimum && upper <= optimum + 8, "introns");
    }
}

// Returns the optimum of DNA against a protein. Gaps and introns may follow their like, which gains nothing here.
Score plainly(const CodonModel& model, const Letters& dna, const Letters& protein) {
    const Index n = dna.size(), m = protein.size();
    const Ends ends = model.ends;
    std::vector<std::vector<Score>> best(n + 1, std::vector(m + 1, kUnreachable));
    Score optimum = kUnreachable;
    for (Index i = 0; i <= n; ++i) {
        for (Index j = 0; j <= m; ++j) {
            Score& cell = best[i][j] = starts_at(ends, i, j) ? 0 : kUnreachable;
            const auto step = [&](Index bases, Index residues, Score score) {
                if (bases <= i && residues <= j) cell = std::max(cell, best[i - bases][j - residues] + score);
            };
            const auto pair = [&](Index first, Index second, Score cost) {
                if (first < 0 || j == 0) return;
                step(i - first, 1,
                     model.matrix[model.amino_acid(dna[first], dna[second], dna[i - 1])][protein[j - 1]] - cost);
            };
            pair(i - 3, i - 2, 0);
            for (Index k = 1; 3 * k <= i; ++k) step(3 * k, 0, -model.deletion[k]);
            for (Index k = 1; k <= j; ++k) step(0, k, -model.insertion[k]);
            for (const Index bases : {1, 2}) step(bases, 0, -model.frameshift), step(bases, 1, -model.frameshift);
            for (Index k = model.intron ? model.intron->shortest : i + 1; k <= i; ++k) {
                if (j > 0 && j < m) step(k, 0, -(*model.intron)[k]);
                for (const Index second : {i - 2, i - 2 - k}) pair(i - 3 - k, second, (*model.intron)[k]);
            }
            if (ends.local || (j == m && (i == n || ends.a_end)) || (i == n && ends.b_end)) {
                optimum = std::max(optimum, cell);
            }
        }
    }
    return optimum;
}

// The bound must be exact under affine gaps, and close otherwise. An odd score among large ones takes wide lanes.
void test_codons(const InstructionSet& set) {
    for (int round = 0; round < 24; ++round) {
        const Score unit = round % 4 ? 64 : 10'000;
        const bool concave = round % 3 == 1, spliced = round % 3 == 2;
        const Letters dna = random_letters(between(1, 140), 4 + round % 2);
        Letters code = random_letters(64, 20), protein = random_letters(std::min(seam(), 65), 20);
        std::vector<Score> gaps{0}, introns(dna.size() + 1, 9 * unit);
        for (Index k = 1; k < 70; ++k) gaps.push_back(unit * (concave ? std::min(4 + 2 * k, 9) : 4 + k));
        const auto cost = [](const std::vector<Score>& table, Index shortest) {
            return LengthCost({table.data(), Index(table.size())}, shortest, true);
        };
        const std::vector<Signal> anywhere{{{~0u}, 0}};
        CodonModel model{scores(6 * unit + !(round % 4), -2 * unit),
                         {1, 2, 4, 8, 15},
                         20,
                         7 * unit,
                         cost(gaps, 1),
                         cost(gaps, 1),
                         spliced ? std::optional(cost(introns, 9)) : std::nullopt,
                         anywhere,
                         anywhere,
                         any_ends(),
                         0,
                         &set};
        model.set_code(code, 21);
        for (size_t j = 0, i = 0; j < protein.size() && i + 2 < dna.size();
             ++j, i += between(0, 7) ? 3 : between(0, 20)) {
            protein[j] = model.amino_acid(dna[i], dna[i + 1], dna[i + 2]);
        }
        const CodonBound bound({model, view(dna), view(protein), nullptr}, true, job);
        const Score optimum = plainly(model, dna, protein);
        const bool close =
            concave || spliced ? bound.upper >= optimum && bound.upper <= optimum + 30 * unit : bound.upper == optimum;
        expect(close && align_codons(bound, kUnreachable, true, job).alignment->score == optimum, "codons");
    }
}

void test(const InstructionSet& set) {
    chance.seed(1);
    reached.clear();
    for (const auto part : {test_strips, test_bits, test_blocks, test_screen, test_scans, test_introns}) part(set);
    test_piece_lanes(set);
    test_codons(set);
    std::vector<std::string> wanted{"8-bit", "16-bit", "32-bit", "64-bit", "1-bit", "sided", "lanes", "band"};
    if (set.tile_kernels) wanted.push_back("tiles");
    for (const std::string& kernel : wanted) {
        if (!reached.count(kernel)) throw std::runtime_error("no case reached " + kernel);
    }
    std::printf("%s:", set.name);
    for (const auto& [kernel, count] : reached) std::printf(" %s %d,", kernel.c_str(), count);
    std::puts(" all right");
}

}  // namespace

int main(int count, char** names) {
    for (int k = 1; k < count; ++k) {
        try {
            const auto sets = instruction_sets();
            const auto named = [&](const InstructionSet* set) { return std::string_view(set->name) == names[k]; };
            const auto set = std::find_if(sets.begin(), sets.end(), named);
            if (set == sets.end()) throw std::runtime_error("this processor lacks it");
            test(**set);
        } catch (const std::exception& error) {
            std::fprintf(stderr, "%s: %s\n", names[k], error.what());
            return 1;
        }
    }
    return count < 2;
}

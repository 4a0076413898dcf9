// Binds the screen of a search. _core.pyi documents it.
#include "engines/batch/ceilings.hpp"

#include "bindings/convert.hpp"
#include "bindings/results.hpp"

namespace align {
namespace {

std::vector<Sequence> regions_of(std::vector<Sequence> sequences, Region region, bool minus) {
    for (Sequence& sequence : sequences) {
        const auto [start, end] = range_of(region, sequence.size, minus);
        if (start < 0 || end > sequence.size) throw nb::index_error();
        sequence = {sequence.codes + start, end - start};
    }
    return sequences;
}

using ChosenPairs = std::optional<std::vector<std::pair<Index, Index>>>;
using FloorTable = std::tuple<std::vector<Index>, std::vector<Index>, std::vector<std::vector<Score>>>;

std::vector<PairCeiling> pairs_to_bound(const Rows& rows, const ChosenPairs& chosen, size_t references) {
    std::vector<PairCeiling> pairs;
    for (Index row = 0; !chosen && row < Index(rows.items.size()); ++row) {
        const Block::Row& own = rows.items[row];
        for (int64_t i = own.start; i < own.stop; i += own.step) pairs.push_back({row, Index(i)});
    }
    if (chosen) {
        for (const auto& [row, reference] : *chosen) pairs.push_back({row, reference});
    }
    for (const PairCeiling& pair : pairs) {
        ensure(size_t(pair.row) < rows.items.size() && size_t(pair.reference) < references, "a pair has no records");
    }
    return pairs;
}

auto run_ceilings(const AffineModel& model, bool exact, const Sequences& references,
                  const std::vector<const Sequences*>& strands, std::string signs, const Rows& rows,
                  const ChosenPairs& chosen, Region a_region, Region b_region, FloorTable table, Job& job) {
    auto& [a_lengths, b_lengths, scores] = table;
    ensure(signs.size() == strands.size() && scores.size() == a_lengths.size() + 1, "a search's parts do not fit");
    for (const std::vector<Score>& row : scores) ensure(row.size() == b_lengths.size() + 1, "a length has no floor");

    const auto parts = a_region ? regions_of(references.items, a_region, false) : std::vector<Sequence>();
    CeilingSearch search{a_region ? parts : references.items, {},   references.letters, 0,
                         {a_lengths, b_lengths, scores},      exact};
    for (size_t k = 0; k < strands.size(); ++k) {
        ensure(strands[k]->items.size() == rows.items.size(), "a row has no query");
        search.strands.push_back(regions_of(strands[k]->items, b_region, signs[k] == '-'));
        search.query_codes |= strands[k]->letters;
    }
    std::vector<PairCeiling> pairs = pairs_to_bound(rows, chosen, references.items.size());
    double cells = 0;
    unlocked([&] { find_ceilings(model, search, pairs, job, cells); });
    std::vector<std::tuple<Index, Index, Score>> found;
    for (const PairCeiling& pair : pairs) found.emplace_back(pair.row, pair.reference, pair.score);
    return std::pair(std::move(found), cells);
}

}  // namespace

void bind_ceilings(nb::module_& module) {
    const auto optional = nb::arg().none();
    module.def("find_ceilings", &run_ceilings, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               optional, optional, optional, nb::arg(), nb::arg());
}

}  // namespace align

// Binds the sums over all alignments. _core.pyi documents them.
#include "bindings/gap_costs.hpp"
#include "engines/sums/probabilities.hpp"

namespace align {

void bind_sums(nb::module_& module) {
    nb::class_<GapWeights>(module, "GapWeights")
        .def(nb::init<GapTable, Index, double, Index, Index>(), Unlocked())
        .def_prop_ro("listed", [](const GapWeights& weights) { return weights.head.size(); })
        .def_prop_ro("terms", [](const GapWeights& weights) { return weights.decays.size(); });

    module.def("extent_of", [](const Band& band) {
        const auto [rows, columns] = extent_of(band);
        return std::tuple(rows.first, rows.last, columns.first, columns.last);
    });

    nb::class_<Corridor>(module, "Corridor")
        .def(nb::init<Index, Index>())
        .def(nb::init<Index, Index, Index, Index, std::string_view, Index>())
        .def_prop_ro("cells", &Corridor::cells)
        .def("longest_gaps", &Corridor::longest_gaps)
        .def("include", &Corridor::include)
        .def("widen", &Corridor::widen);

    nb::class_<PairProbabilities>(module, "PairProbabilities")
        .def(
            "__init__",
            [](PairProbabilities* self, const Matrix& matrix, Ends ends, double nats, nb::tuple sides,
               nb::tuple weights, std::optional<const Bans*> bans, Sequence a, Sequence b, const Corridor& corridor,
               std::string_view simd, Job& job) {
                const auto of = [&](size_t k) {
                    return k < weights.size() ? nb::cast<const GapWeights*>(weights[k]) : nullptr;
                };
                const SumModel model{matrix, ends,  nats,  to_side(sides[0]),     to_side(sides[1]),
                                     of(0),  of(1), of(2), bans.value_or(nullptr)};
                instruction_set(simd);  // which throws if the processor lacks it
                unlocked([&] { return new (self) PairProbabilities(model, a, b, corridor, simd, job); });
            },
            nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(),
            nb::arg(), nb::arg())
        .def_prop_ro("extended", &PairProbabilities::extended)
        .def_prop_ro("strained_rows", &PairProbabilities::strained_rows)
        .def("of_columns", &PairProbabilities::of_columns)
        .def("at_least", &PairProbabilities::at_least)
        .def("best_chain", &PairProbabilities::best_chain, Unlocked());
}

}  // namespace align

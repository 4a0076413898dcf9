// Binds spliced alignment. _core.pyi documents it.
#include "bindings/convert.hpp"
#include "engines/splice/chains.hpp"
#include "engines/splice/live_cells.hpp"
#include "engines/splice/signals.hpp"

namespace align {

void bind_splice(nb::module_& module) {
    module.def("count_shared_kmers", &count_shared_kmers);
    module.def("price_signals", &price_signals);

    module.def("align_live_cells", [](const GeneralModel& model, const SpliceBound& bound, Score lowest,
                                      double most_cells, Job& job) {
        LiveResult found = unlocked([&] { return align_live_cells(model, bound, lowest, most_cells, job); });
        return nb::make_tuple(found.settled, found.score, found.path ? nb::cast(*found.path) : nb::none(), found.cells);
    });

    nb::class_<SeedChains>(module, "SeedChains")
        .def(nb::init<const GeneralModel&, Sequence, Sequence, Job&>(), Unlocked())
        .def_prop_ro("upper", &SeedChains::upper)
        .def("band", &SeedChains::band, Unlocked());

    nb::class_<SpliceBound>(module, "SpliceBound")
        .def(nb::init<const std::vector<const GeneralModel*>&, Sequence, Sequence, Job&, const Band*>(), Unlocked(),
             nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::keep_alive<1, 2>(),
             nb::keep_alive<1, 3>(), nb::keep_alive<1, 4>())
        .def_prop_ro("upper", &SpliceBound::upper)
        .def_prop_ro("bytes", &SpliceBound::bytes)
        .def("mark",
             [](SpliceBound& bound, Score lowest, Job& job) {
                 std::vector<std::pair<Index, Index>> stretches;
                 for (const Span span : unlocked([&] { return bound.mark(lowest, job); })) {
                     stretches.emplace_back(span.first, span.last);
                 }
                 return stretches;
             })
        .def("band", [](const SpliceBound& bound, Index first, Index last) {
            return bound.band({first, last});
        });
}

}  // namespace align

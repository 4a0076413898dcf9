// Binds spliced alignment. _core.pyi documents it.
#include "bindings/convert.hpp"
#include "engines/splice/bound.hpp"
#include "engines/splice/signals.hpp"

namespace align {

void bind_splice(nb::module_& module) {
    module.def("count_shared_kmers",
               [](nb::bytes a, nb::bytes b) { return count_shared_kmers(to_sequence(a), to_sequence(b)); });
    module.def("price_signals",
               [](nb::bytes codes, const std::vector<Signal>& signals, bool closing, nb::handle costs) {
                   price_signals(to_sequence(codes), signals, closing, items_of<Score>(costs));
               });
    module.def("lower_costs", [](nb::handle costs, nb::handle others, Index shortest, Score extra, bool or_longer) {
        lower_costs(items_of<Score>(costs), items_of<Score>(others), shortest, extra, or_longer);
    });

    nb::class_<SpliceBound>(module, "SpliceBound")
        .def(
            "__init__",
            [](SpliceBound* self, const std::vector<const GeneralModel*>& models, nb::bytes a, nb::bytes b, Job& job) {
                const Sequence first = to_sequence(a), second = to_sequence(b);
                unlocked([&] { new (self) SpliceBound(models, first, second, job); });
            },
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

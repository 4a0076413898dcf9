// Binds spliced alignment. _core.pyi documents it.
#include "bindings/convert.hpp"
#include "engines/splice/bound.hpp"
#include "engines/splice/signals.hpp"

namespace align {

void bind_splice(nb::module_& module) {
    module.def("count_shared_kmers", &count_shared_kmers);
    module.def("price_signals", &price_signals);

    nb::class_<SpliceBound>(module, "SpliceBound")
        .def(nb::init<const std::vector<const GeneralModel*>&, Sequence, Sequence, Job&>(), Unlocked(),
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

// Binds the search for several hits. _core.pyi documents it.
#include "bindings/convert.hpp"
#include "engines/hits/peaks.hpp"
#include "engines/lattice/lattice.hpp"

namespace align {
namespace {

using Diagonal = std::tuple<Index, Index, Index>;  // its first pair, and its length

template <class Model>
Model banning(Model model, const Bans& bans) {
    ensure(model.ends.local, "only local alignments can have bans");
    model.bans = &bans;
    return model;
}

}  // namespace

void bind_hits(nb::module_& module) {
    nb::class_<Bans>(module, "Bans")
        .def(nb::init<>())
        .def("add",
             [](Bans& bans, const std::vector<Diagonal>& diagonals) {
                 std::vector<Bans::Pair> pairs;
                 for (const auto& [i, j, length] : diagonals) {
                     for (Index k = 0; k < length; ++k) pairs.emplace_back(i + k, j + k);
                 }
                 bans.add(std::move(pairs));
             })
        .def("has", &Bans::has)
        .def("within", &Bans::within)
        .def("__len__", &Bans::size);
    module.def("banning", &banning<AffineModel>, nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>());
    module.def("banning", &banning<GeneralModel>, nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>());

    nb::class_<Peak>(module, "Peak").def_ro("score", &Peak::score).def_ro("tile", &Peak::tile);
    nb::class_<PeakTable>(module, "PeakTable")
        .def_static("of", &PeakTable::of, Unlocked(), nb::keep_alive<0, 3>())
        .def("ban", &PeakTable::ban, Unlocked())
        .def("peaks", &PeakTable::peaks)
        .def("window", &PeakTable::window, Unlocked())
        .def_prop_ro("highest", &PeakTable::highest)
        .def_prop_ro("bytes", &PeakTable::bytes)
        .def_prop_ro("cells", &PeakTable::cells);
}

}  // namespace align

// Binds the forced pairs of a circle. _core.pyi documents them.
#include "bindings/convert.hpp"
#include "engines/circles/cut_points.hpp"

namespace align {

void bind_circles(nb::module_& module) {
    nb::class_<CircleCosts>(module, "CircleCosts")
        .def(nb::init<const Matrix&, std::vector<Piece>, GapTable, Score, bool>(), nb::keep_alive<1, 4>());
    nb::class_<CircleKmers>(module, "CircleKmers")
        .def(nb::init<Sequence, Sequence, Job&>(), Unlocked(), nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
        .def_prop_ro("share", &CircleKmers::share)
        .def("likely", &CircleKmers::likely)
        .def("forced", &CircleKmers::forced, Unlocked());
}

}  // namespace align

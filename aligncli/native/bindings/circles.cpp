// Binds the search among the rotations of a circle. _core.pyi documents it.
#include "bindings/convert.hpp"
#include "engines/circles/cut_points.hpp"
#include "engines/circles/rotations.hpp"

namespace align {
namespace {

nb::object hopeful_rotations(const AffineModel& model, Ends ends, Sequence a, Sequence b, Index count, double tilt,
                             Score least, Job& job) {
    ensure(0 < count && count <= a.size, "a range of rotations has no letters");
    const auto bounds = unlocked([&] { return bound_rotations(model, ends, a, b, count, tilt, job); });
    if (bounds.empty()) return nb::none();
    nb::list reaching;
    for (Index k = 0; k < count; ++k) {
        if (bounds[k] >= least) reaching.append(nb::make_tuple(k, bounds[k]));
    }
    return reaching;
}

}  // namespace

void bind_circles(nb::module_& module) {
    module.def("bound_rotations", &hopeful_rotations);
    module.def("bound_prefixes", &bound_prefixes, Unlocked());
    nb::class_<CircleCosts>(module, "CircleCosts")
        .def(nb::init<const Matrix&, std::vector<Piece>, GapTable, Score, bool, bool>(), nb::keep_alive<1, 4>());
    nb::class_<CircleKmers>(module, "CircleKmers")
        .def(nb::init<Sequence, Sequence, Job&>(), Unlocked(), nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
        .def_prop_ro("share", &CircleKmers::share)
        .def("likely", &CircleKmers::likely)
        .def("forced", &CircleKmers::forced, Unlocked());
}

}  // namespace align

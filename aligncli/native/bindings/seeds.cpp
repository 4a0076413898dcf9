// Binds the engines that start from shared k-mers: those for reads and for long, close pairs. _core.pyi documents them.
#include "bindings/convert.hpp"
#include "engines/batch/split.hpp"
#include "engines/seeds/fit.hpp"

namespace align {
namespace {

nb::tuple run_fit(const FitModel& model, const Reference& reference, Sequence read, bool local, bool seeded,
                  Score floor, double work, Job& job) {
    const Fit fit = unlocked([&] { return fit_read(model, reference, read, {local, seeded, floor, work}, job); });
    const nb::object path = fit.path ? nb::object(path_fields(*fit.path, reference.letters, read)) : nb::none();
    return nb::make_tuple(fit.settled, path, fit.cells);
}

nb::object run_split(const AffineModel& model, const std::vector<const BoundedModel*>& general, Sequence a, Sequence b,
                     bool eagerly, Job& job) {
    const auto models = general.empty() ? SegmentModels{} : SegmentModels{general[0], general.at(1), general.at(2)};
    const std::optional<Split> found =
        unlocked([&] { return align_split(model, general.empty() ? nullptr : &models, a, b, eagerly, job); });
    if (!found) return nb::none();
    return nb::make_tuple(path_fields(found->path, a, b), found->cells, found->by_wavefronts);
}

}  // namespace

void bind_seeds(nb::module_& module) {
    module.attr("BLANK") = kBlank;
    nb::class_<Reference>(module, "Reference")
        .def(nb::init<Sequence>(), nb::keep_alive<1, 2>())
        .def_prop_ro("index_bytes", &Reference::index_bytes)
        .def("index", &Reference::index, Unlocked());

    nb::class_<FitModel>(module, "FitModel")
        .def(nb::init<const Matrix&, std::vector<Piece>, GapTable, Index, Score, bool>(), nb::keep_alive<1, 4>())
        .def("fit", &run_fit);
    module.def("align_split", &run_split);
}

}  // namespace align

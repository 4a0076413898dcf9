// Binds the fitting of reads by seeds. _core.pyi documents it.
#include "bindings/convert.hpp"
#include "engines/seeds/fit.hpp"

namespace align {
namespace {

nb::tuple run_fit(const FitModel& model, const Reference& reference, const nb::bytes& codes, Score floor, double work,
                  Job& job) {
    const Sequence read = to_sequence(codes);
    const Fit fit = unlocked([&] { return fit_read(model, reference, read, floor, work, job); });
    const nb::object path = fit.path ? nb::object(path_fields(*fit.path, reference.letters, read)) : nb::none();
    return nb::make_tuple(fit.settled, path, fit.cells);
}

}  // namespace

void bind_seeds(nb::module_& module) {
    module.attr("BLANK") = kBlank;
    nb::class_<Reference>(module, "Reference")
        .def(
            "__init__", [](Reference* self, const nb::bytes& codes) { new (self) Reference(to_sequence(codes)); },
            nb::keep_alive<1, 2>())
        .def_prop_ro("index_bytes", &Reference::index_bytes)
        .def("index", &Reference::index, Unlocked());

    nb::class_<FitModel>(module, "FitModel")
        .def(
            "__init__",
            [](FitModel* self, const Matrix& matrix, const PyPieces& pieces, nb::handle table, Index longest,
               Score tolerance, bool concave) {
                new (self)
                    FitModel(matrix, to_pieces(pieces), items_of<const Score>(table), longest, tolerance, concave);
            },
            nb::keep_alive<1, 4>())
        .def("fit", &run_fit);
}

}  // namespace align

// The Python face of fitting reads; _core.pyi documents it.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "engines/seeds/fit.hpp"

namespace nb = nanobind;

namespace align {
namespace {

Sequence view(const nb::bytes& codes) {
    if (codes.size() > INT32_MAX / 4) throw std::invalid_argument("not an encoded sequence");
    return {static_cast<const uint8_t*>(codes.data()), Index(codes.size())};
}

// The array must keep its size for as long as the table is used.
GapTable table_of(nb::handle array) {
    Py_buffer buffer;
    if (PyObject_GetBuffer(array.ptr(), &buffer, PyBUF_FORMAT)) throw nb::python_error();
    const bool fits = std::string_view(buffer.format) == "q";
    const GapTable table{static_cast<const Score*>(buffer.buf), Index(buffer.len / sizeof(Score))};
    PyBuffer_Release(&buffer);
    ensure(fits, "an array is of another type");
    return table;
}

nb::tuple run_fit(const FitModel& model, const Reference& reference, const nb::bytes& codes, Score floor, double work,
                  Job& job) {
    const Sequence read = view(codes);
    if (std::any_of(read.codes, read.codes + read.size, [](uint8_t code) { return code >= kPadding; })) {
        throw std::invalid_argument("not an encoded sequence");
    }
    Fit fit;
    {
        nb::gil_scoped_release release;
        fit = fit_read(model, reference, read, floor, work, job);
    }
    nb::object path = nb::none();
    if (const auto& found = fit.path) {
        path = nb::make_tuple(found->score, found->a_start, found->a_end, found->b_start, found->b_end,
                              found->cigar(reference.letters, read));
    }
    return nb::make_tuple(fit.settled, path, fit.cells);
}

}  // namespace

void bind_seeds(nb::module_& module) {
    module.attr("BLANK") = kBlank;
    nb::class_<Reference>(module, "Reference")
        .def(
            "__init__", [](Reference* self, const nb::bytes& codes) { new (self) Reference(view(codes)); },
            nb::keep_alive<1, 2>())
        .def_prop_ro("index_bytes", &Reference::index_bytes)
        .def("index", &Reference::index, nb::call_guard<nb::gil_scoped_release>());

    nb::class_<FitModel>(module, "FitModel")
        .def(
            "__init__",
            [](FitModel* self, const Matrix& matrix, const std::vector<std::pair<Score, Score>>& lines,
               nb::handle table, Index longest, Score tolerance, bool concave) {
                std::vector<Piece> pieces;
                for (const auto& [open, extend] : lines) pieces.push_back({open, extend});
                new (self) FitModel(matrix, std::move(pieces), table_of(table), longest, tolerance, concave);
            },
            nb::keep_alive<1, 4>())
        .def("fit", &run_fit);
}

}  // namespace align

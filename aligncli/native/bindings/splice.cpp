// The Python face of spliced alignment; _core.pyi documents it.
#include "bindings/common.hpp"
#include "engines/splice/bound.hpp"
#include "engines/splice/signals.hpp"

namespace align {
namespace {

Sequence codes_of(const nb::bytes& codes) {
    const auto* data = static_cast<const uint8_t*>(codes.data());
    const bool encoded = std::all_of(data, data + codes.size(), [](uint8_t code) { return code < kPadding; });
    if (!encoded || codes.size() > INT32_MAX / 4) throw std::invalid_argument("not an encoded sequence");
    return {data, Index(codes.size())};
}

Items<Score> scores_of(nb::handle array) {
    Py_buffer view;
    if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_FORMAT | PyBUF_WRITABLE)) throw nb::python_error();
    const bool fits = std::string_view(view.format) == "q";
    const Items<Score> items{static_cast<Score*>(view.buf), Index(view.len / sizeof(Score))};
    PyBuffer_Release(&view);
    ensure(fits, "an array is of another type");
    return items;
}

}  // namespace

void bind_splice(nb::module_& module) {
    module.def("shared_words", [](nb::bytes a, nb::bytes b) { return shared_words(codes_of(a), codes_of(b)); });
    module.def("price_signals",
               [](nb::bytes codes, const std::vector<Signal>& signals, bool closing, nb::handle costs) {
                   price_signals(codes_of(codes), signals, closing, scores_of(costs));
               });
    module.def("lower_costs", [](nb::handle costs, nb::handle others, Index shortest, Score extra, bool or_longer) {
        lower_costs(scores_of(costs), scores_of(others), shortest, extra, or_longer);
    });

    nb::class_<SpliceBound>(module, "SpliceBound")
        .def(
            "__init__",
            [](SpliceBound* self, const std::vector<const GeneralModel*>& models, nb::bytes a, nb::bytes b, Job& job) {
                const Sequence first = codes_of(a), second = codes_of(b);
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

// Binds the loops behind E-values. _core.pyi documents them.
#include "bindings/convert.hpp"
#include "stats/low_complexity.hpp"
#include "stats/scale.hpp"

namespace align {
namespace {

std::string_view view(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

}  // namespace

void bind_evidence(nb::module_& module) {
    module.def("ungapped_scale", &ungapped_scale);

    nb::class_<RepeatModel>(module, "RepeatModel")
        .def(nb::init<const std::vector<double>&>())
        .def("predictability", [](const RepeatModel& model, Sequence codes) {
            const auto units = unlocked([&] { return model.predictability(codes); });
            return nb::bytes(units.data(), units.size());
        });

    nb::class_<StretchScorer>(module, "StretchScorer")
        .def(nb::init<std::vector<std::vector<double>>, double>())
        .def("best",
             [](const StretchScorer& scorer, std::string_view cigar, const nb::bytes& a, const nb::bytes& a_units,
                const nb::bytes& b, const nb::bytes& b_units, const std::vector<double>& gaps) {
                 return scorer.best(cigar, {view(a), view(a_units)}, {view(b), view(b_units)}, gaps);
             });
}

}  // namespace align

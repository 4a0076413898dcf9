// Binds the alignment of DNA with a protein. _core.pyi documents it.
#include "bindings/convert.hpp"
#include "engines/codons/search.hpp"

namespace align {

void bind_codons(nb::module_& module) {
    nb::class_<LengthCost>(module, "LengthCost").def(nb::init<GapTable, Index, bool>(), nb::keep_alive<1, 2>());

    nb::class_<CodonModel>(module, "CodonModel")
        .def(
            "__init__",
            [](CodonModel* self, const Matrix& matrix,
               const std::tuple<std::vector<uint8_t>, CodonModel::BaseSets, uint8_t, uint8_t>& code, Score frameshift,
               const std::array<const LengthCost*, 2>& gaps, const LengthCost* intron,
               const std::array<std::vector<Signal>, 2>& signals, Ends ends, Score tolerance, std::string_view simd) {
                const auto& [amino_acids, bases, stop, unknown] = code;
                new (self) CodonModel{matrix,
                                      bases,
                                      stop,
                                      frameshift,
                                      *gaps[0],
                                      *gaps[1],
                                      intron ? std::optional(*intron) : std::nullopt,
                                      signals[0],
                                      signals[1],
                                      ends,
                                      tolerance,
                                      &instruction_set(simd)};
                self->set_code(amino_acids, unknown);
            },
            nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
            nb::keep_alive<1, 5>(), nb::keep_alive<1, 6>());

    nb::class_<CodonBound>(module, "CodonBound")
        .def(
            "__init__",
            [](CodonBound* self, const CodonModel& model, Sequence dna, Sequence protein, const Bans* bans, bool trace,
               Job& job) {
                new (self) CodonBound({model, dna, protein, bans}, trace, job);
            },
            Unlocked(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::keep_alive<1, 2>(),
            nb::keep_alive<1, 3>(), nb::keep_alive<1, 4>(), nb::keep_alive<1, 5>())
        .def_ro("upper", &CodonBound::upper)
        .def_ro("exact", &CodonBound::exact)
        .def_prop_ro("bytes", &CodonBound::bytes)
        .def(
            "align",
            [](const CodonBound& bound, Score cutoff, bool trace, Job& job, Score margin) {
                const auto [found, visited] = unlocked([&] { return align_codons(bound, cutoff, trace, job, margin); });
                if (!found) return nb::make_tuple(nb::none(), visited);
                const auto& [score, a_start, a_end, b_start, b_end, cigar] = *found;
                return nb::make_tuple(nb::make_tuple(score, a_start, a_end, b_start, b_end, cigar), visited);
            },
            nb::arg(), nb::arg(), nb::arg(), nb::arg() = 0);
}

}  // namespace align

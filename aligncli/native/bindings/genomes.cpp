// Binds the search for the stretches that two genomes share. _core.pyi documents it.
#include "bindings/common.hpp"
#include "genomes/stretches.hpp"

namespace align {
namespace {

nb::list listed_stretches(const GenomeIndex& index, const std::vector<std::string_view>& contigs, bool plus, bool minus,
                          Job& job) {
    nb::list found;
    for (const SharedStretch& each : unlocked([&] { return shared_stretches(index, contigs, plus, minus, job); })) {
        found.append(nb::make_tuple(each.a_contig, each.a_start, each.a_end, each.b_contig, each.b_start, each.b_end,
                                    each.minus ? "-" : "+", each.score, each.edits, each.unique_seeds));
    }
    return found;
}

}  // namespace

void bind_genomes(nb::module_& module) {
    nb::class_<GenomeIndex>(module, "GenomeIndex")
        .def(nb::init<const std::vector<std::string_view>&, Job&>(), Unlocked())
        .def("stretches", &listed_stretches);
}

}  // namespace align

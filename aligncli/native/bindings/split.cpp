// Binds the engine for long, close pairs. _core.pyi documents it.
#include "engines/batch/split.hpp"

#include "bindings/convert.hpp"

namespace align {

void bind_split(nb::module_& module) {
    module.def("align_split",
               [](const AffineModel& model, const std::vector<const BoundedModel*>& general, nb::bytes a, nb::bytes b,
                  bool eagerly, Job& job) -> nb::object {
                   const Sequence rows = to_sequence(a), columns = to_sequence(b);
                   const auto models =
                       general.empty() ? SegmentModels{} : SegmentModels{general[0], general.at(1), general.at(2)};
                   const std::optional<Split> found = unlocked([&] {
                       return align_split(model, general.empty() ? nullptr : &models, rows, columns, eagerly, job);
                   });
                   if (!found) return nb::none();
                   return nb::make_tuple(path_fields(found->path, rows, columns), found->cells, found->by_wavefronts);
               });
}

}  // namespace align

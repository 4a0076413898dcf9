#include "engines/batch/split.hpp"

#include "bindings/common.hpp"

namespace align {

void bind_split(nb::module_& module) {
    module.def(
        "align_split",
        [](const AffineModel& model, const std::vector<const BoundedModel*>& general, nb::bytes a, nb::bytes b,
           bool eagerly, Job& job) -> nb::object {
            const auto codes = [](const nb::bytes& bytes) {
                return Sequence{static_cast<const uint8_t*>(bytes.data()), Index(bytes.size())};
            };
            const Sequence rows = codes(a), columns = codes(b);
            const auto models = general.empty() ? PieceModels{} : PieceModels{general[0], general.at(1), general.at(2)};
            const std::optional<Split> found = unlocked(
                [&] { return align_split(model, general.empty() ? nullptr : &models, rows, columns, eagerly, job); });
            if (!found) return nb::none();
            const Path& path = found->path;
            const nb::tuple fields = nb::make_tuple(path.score, path.a_start, path.a_end, path.b_start, path.b_end,
                                                    path.cigar(rows, columns));
            return nb::make_tuple(fields, found->cells, found->by_wavefronts);
        });
}

}  // namespace align

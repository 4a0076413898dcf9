#include <numeric>

#include "bindings/convert.hpp"
#include "bindings/results.hpp"
#include "engines/batch/split.hpp"
#include "engines/strips/problem.hpp"

namespace align {
namespace {

// Moves each path from the regions to the whole sequences, and writes its CIGAR.
void describe(BlockHits& found, const PairKinds* kinds) {
    found.details.reserve(found.hits.size());
    found.cigars.room(16 * found.hits.size());
    for (Hit& hit : found.hits) {
        ensure(size_t(hit.method) < found.engines.size(), "a method has no name");
        const Sequence a = found.references->items[hit.reference], b = found.strands[hit.strand]->items[hit.row];
        Path& path = hit.path;
        path.move_by(range_of(found.a_region, a.size, false).first,
                     range_of(found.b_region, b.size, found.signs[hit.strand] == '-').first);

        const size_t start = found.cigars.size();
        Tally counts;
        char* const cigar = found.cigars.room(path.cigar_room());
        char* end = path.write_cigar(a, b, cigar, counts);
        const Sequence top{a.codes + path.a_start, path.a_end - path.a_start};
        const Sequence bottom{b.codes + path.b_start, path.b_end - path.b_start};
        if (kinds && (letters_of(top) | letters_of(bottom)) & kinds->renamed_codes) {
            const std::string renamed = kinds->rename({cigar, size_t(end - cigar)}, top, bottom);
            end = std::copy(renamed.begin(), renamed.end(), cigar), counts = tally(renamed);
        }
        found.cigars.end_at(end);
        found.details.push_back({start, found.cigars.size(), counts});
        for (const Run& run : path.runs) {
            if (run.move != Move::Pair) found.longest_gap = std::max(found.longest_gap, run.length);
        }
    }
}

std::vector<Sequence> within(std::vector<Sequence> sequences, Region region, bool minus) {
    for (Sequence& sequence : sequences) {
        const auto [start, end] = range_of(region, sequence.size, minus);
        if (start < 0 || end > sequence.size) throw nb::index_error();
        sequence = {sequence.codes + start, end - start};
    }
    return sequences;
}

Hits run_block(const AffineModel& model, const BoundedModel* general, const std::vector<const BoundedModel*>& segments,
               const Records& a, const Records& b, const Sequences& references,
               const std::vector<const Sequences*>& strands, std::string signs, const Rows& rows, Region a_region,
               Region b_region, const PairKinds* kinds, Score unit, Score floor, TopKFilter* filter, bool trace,
               std::vector<std::string> engines, Job& job) {
    auto found = std::make_shared<BlockHits>();
    found->a = &a, found->b = &b, found->references = &references, found->rows = &rows;
    found->strands = strands, found->signs = signs, found->engines = std::move(engines);
    found->a_region = a_region, found->b_region = b_region;
    found->owners = {nb::find(a), nb::find(b), nb::find(references), nb::find(rows)};
    ensure(signs.size() == strands.size() && references.items.size() == a.items.size(), "a block's parts do not fit");

    const auto parts = a_region ? within(references.items, a_region, false) : std::vector<Sequence>();
    Block block{a_region ? parts : references.items,
                {},
                rows.items,
                references.letters,
                0,
                unit,
                floor,
                filter,
                trace,
                general};
    for (size_t k = 0; k < strands.size(); ++k) {
        const Sequences& strand = *strands[k];
        ensure(strand.items.size() == rows.items.size() && b.items.size() == rows.items.size(), "a row has no query");
        found->owners.push_back(nb::find(strand));
        block.strands.push_back(within(strand.items, b_region, signs[k] == '-'));
        block.query_codes |= strand.letters;
    }
    if (!segments.empty()) {
        block.split = [&](Sequence top, Sequence bottom) -> std::optional<Path> {
            const SegmentModels models{segments[0], segments.at(1), segments.at(2)};
            std::optional<Split> split = align_split(model, &models, top, bottom, false, job);
            found->cells += split ? split->cells : 0;
            return split ? std::optional(std::move(split->path)) : std::nullopt;
        };
    }
    const bool renames = kinds && (block.reference_codes | block.query_codes) & kinds->renamed_codes;
    unlocked([&] {
        found->hits = align_block(model, block, job, found->cells);
        describe(*found, renames ? kinds : nullptr);
    });
    std::vector<uint32_t> places(found->hits.size());
    std::iota(places.begin(), places.end(), 0);
    return {std::move(found), std::move(places)};
}

nb::object results(const Hits& found, const ResultMaker& maker, bool numbered) {
    std::vector<nb::object> engines;
    for (const std::string& name : found.all->engines) engines.push_back(ascii(name));
    return lazily(found.size(), [&found, maker, numbered, engines, alive = nb::find(found)](size_t k) {
        const BlockHits& all = *found.all;
        const Hit& hit = found.hit(k);
        const Result result = found[k];
        nb::object query = numbered ? checked(PyLong_FromLongLong(all.rows->items[hit.row].number)) : nb::object();
        return maker.make(hit.path, result.cigar, result.minus, engines[size_t(hit.method)], all.a->at(hit.reference),
                          all.b->at(hit.row), std::move(query),
                          all.a_region || all.b_region ? result.window.data() : nullptr);
    });
}

// The names of the methods that found these hits, in the order of their first use.
std::vector<std::string> engines_of(const Hits& found) {
    std::vector<std::string> names;
    for (size_t k = 0, seen = 0; k < found.size(); ++k) {
        const size_t method = size_t(found.hit(k).method);
        if (!(seen >> method & 1)) names.push_back(found.all->engines[method]), seen |= 1 << method;
    }
    return names;
}

// Makes an Alignment without the cost of its __init__, which fills the same three slots.
class Wrapper {
public:
    Wrapper(nb::type_object type, nb::str inner)
        : type_(type), slots_{type.attr(inner), type.attr("score"), type.attr("cigar")} {
        for (const nb::object& slot : slots_) ensure(Py_TYPE(slot.ptr())->tp_descr_set, "an attribute is no slot");
    }

    nb::object wrap(nb::tuple aligned) const {
        const nb::handle path = PyTuple_GetItem(aligned.ptr(), 5),
                         cigar = path ? PyTuple_GetItem(path.ptr(), 5) : nullptr;
        if (!cigar) throw nb::python_error();
        if (PyUnicode_GetLength(cigar.ptr()) < 1) return type_(aligned);  // it is empty, or was not traced
        nb::object made = checked(PyType_GenericAlloc(reinterpret_cast<PyTypeObject*>(type_.ptr()), 0));
        PyObject* const values[] = {aligned.ptr(), PyTuple_GET_ITEM(aligned.ptr(), 0), cigar.ptr()};
        for (int k = 0; k < 3; ++k) {
            PyObject* const slot = slots_[k].ptr();
            if (Py_TYPE(slot)->tp_descr_set(slot, made.ptr(), values[k])) throw nb::python_error();
        }
        return made;
    }

private:
    nb::type_object type_;
    nb::object slots_[3];
};

}  // namespace

void bind_blocks(nb::module_& module) {
    nb::class_<TopKFilter>(module, "TopKFilter").def(nb::init<size_t, int>());
    nb::class_<PairKinds>(module, "PairKinds")
        .def(nb::init<const std::vector<std::string>&>())
        .def_ro("renamed_codes", &PairKinds::renamed_codes)
        .def("rename", &PairKinds::rename);
    nb::class_<ResultMaker>(module, "ResultMaker")
        .def("__init__", [](ResultMaker* self, nb::tuple model, nb::callable turn, Score unit, Score sign) {
            if (model.size() < 10 || unit < 1) throw std::invalid_argument("not a model of a result");
            new (self) ResultMaker{model, turn, unit, sign};
        });
    nb::class_<Wrapper>(module, "Wrapper").def(nb::init<nb::type_object, nb::str>()).def("wrap", &Wrapper::wrap);
    nb::class_<Hits>(module, "Hits")
        .def_prop_ro("cells", [](const Hits& found) { return found.all->cells; })
        .def_prop_ro("longest_gap", [](const Hits& found) { return found.all->longest_gap; })
        .def("engines", &engines_of)
        .def("results", &results)
        .def("take",
             [](const Hits& found, std::vector<uint32_t> places) {
                 for (uint32_t& place : places) place = found.places.at(place);
                 return Hits{found.all, std::move(places)};
             })
        .def("scores",
             [](const Hits& found, const ResultMaker& maker) {
                 nb::list scores;
                 for (size_t k = 0; k < found.size(); ++k) scores.append(maker.score(found.hit(k).path.score));
                 return scores;
             })
        .def("places", [](const Hits& found) {
            std::vector<std::tuple<Index, int64_t, int64_t>> places;
            for (size_t k = 0; k < found.size(); ++k) {
                const Hit& hit = found.hit(k);
                places.emplace_back(hit.row, found.all->rows->items[hit.row].number, hit.reference);
            }
            return places;
        });
    const auto optional = nb::arg().none();
    module.def("align_block", &run_block, nb::arg(), optional, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg(), optional, optional, optional, nb::arg(), nb::arg(), optional, nb::arg(), nb::arg(),
               nb::arg());
}

}  // namespace align

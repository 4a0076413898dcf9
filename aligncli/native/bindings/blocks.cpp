#include "bindings/results.hpp"

namespace align {
namespace {

void describe(Hits& found) {
    found.details.reserve(found.hits.size());
    found.cigars.room(16 * found.hits.size());
    for (const Hit& hit : found.hits) {
        const size_t method = size_t(hit.method);
        ensure(method < found.engines.size(), "a method has no name");
        if (!std::count(found.methods.begin(), found.methods.end(), method)) found.methods.push_back(method);

        const Sequence a = found.references->items[hit.reference], b = found.strands[hit.strand]->items[hit.row];
        const size_t start = found.cigars.size();
        Tally tally;
        found.cigars.end_at(hit.path.write_cigar(a, b, found.cigars.room(hit.path.cigar_room()), tally));
        found.details.push_back({start, found.cigars.size(), tally});
        for (const Run& run : hit.path.runs) {
            if (run.move != Move::Pair) found.longest_gap = std::max(found.longest_gap, run.length);
        }
    }
}

std::unique_ptr<Hits> run_block(const AffineModel& model, const BoundedModel* general, const Records& a,
                                const Records& b, const Sequences& references,
                                const std::vector<const Sequences*>& strands, std::string signs, const Rows& rows,
                                Score unit, Score floor, BestN* sieve, bool trace, std::vector<std::string> engines,
                                Job& job) {
    auto found = std::make_unique<Hits>();
    found->a = &a, found->b = &b, found->references = &references, found->rows = &rows;
    found->strands = strands, found->signs = signs, found->engines = std::move(engines);
    found->owners = {nb::find(a), nb::find(b), nb::find(references), nb::find(rows)};
    ensure(signs.size() == strands.size() && references.items.size() == a.items.size(), "a block's parts do not fit");

    Block block{references.items, {}, rows.items, references.letters, 0, unit, floor, sieve, trace, general};
    for (const Sequences* strand : strands) {
        ensure(strand->items.size() == rows.items.size() && b.items.size() == rows.items.size(), "a row has no query");
        found->owners.push_back(nb::find(*strand));
        block.strands.push_back(strand->items);
        block.query_codes |= strand->letters;
    }
    unlocked([&] {
        found->hits = align_block(model, block, job, found->cells);
        describe(*found);
    });
    return found;
}

nb::object results(const Hits& found, const ResultMaker& maker, bool numbered) {
    std::vector<nb::object> engines;
    for (const std::string& name : found.engines) engines.push_back(ascii(name));
    return lazily(found.hits.size(), [&found, maker, numbered, engines, alive = nb::find(found)](size_t k) {
        const Hit& hit = found.hits[k];
        const Result result = found[k];
        nb::object query = numbered ? checked(PyLong_FromLongLong(found.rows->items[hit.row].number)) : nb::object();
        return maker.make(hit.path, result.cigar, result.minus, engines[size_t(hit.method)], found.a->at(hit.reference),
                          found.b->at(hit.row), std::move(query));
    });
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
    nb::class_<BestN>(module, "BestN").def("__init__", [](BestN* self, size_t top, int group) {
        new (self) BestN(top, BestN::Group(group));
    });
    nb::class_<ResultMaker>(module, "ResultMaker")
        .def("__init__", [](ResultMaker* self, nb::tuple model, nb::callable turn, Score unit, Score sign) {
            if (model.size() < 8 || unit < 1) throw std::invalid_argument("not a model of a result");
            new (self) ResultMaker{model, turn, unit, sign};
        });
    nb::class_<Wrapper>(module, "Wrapper").def(nb::init<nb::type_object, nb::str>()).def("wrap", &Wrapper::wrap);
    nb::class_<Hits>(module, "Hits")
        .def_ro("cells", &Hits::cells)
        .def_ro("methods", &Hits::methods)
        .def_ro("longest_gap", &Hits::longest_gap)
        .def("results", &results)
        .def("scores",
             [](const Hits& found, const ResultMaker& maker) {
                 nb::list scores;
                 for (const Hit& hit : found.hits) scores.append(maker.score(hit.path.score));
                 return scores;
             })
        .def("places", [](const Hits& found) {
            std::vector<std::tuple<Index, int64_t, int64_t>> places;
            for (const Hit& hit : found.hits)
                places.emplace_back(hit.row, found.rows->items[hit.row].number, hit.reference);
            return places;
        });
    module.def("align_block", &run_block, nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
}

}  // namespace align

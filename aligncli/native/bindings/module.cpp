// Defines the module _core, which _core.pyi documents. Long calls release the interpreter's lock.
#include "bindings/gap_costs.hpp"
#include "engines/batch/block.hpp"
#include "engines/lattice/lattice.hpp"
#include "engines/seeds/kmer_bound.hpp"
#include "engines/strips/problem.hpp"
#include "simd/dispatch.hpp"

using namespace align;

const InstructionSet& align::instruction_set(std::string_view name) {
    for (const InstructionSet* set : instruction_sets()) {
        if (name == set->name) return *set;
    }
    throw std::invalid_argument("this processor lacks that instruction set");
}

namespace {

using PyNode = std::tuple<Index, Index, int>;

std::vector<PyNode> to_python(const std::vector<Node>& nodes) {
    std::vector<PyNode> tuples;
    for (const Node& node : nodes) tuples.emplace_back(node.i, node.j, int(node.state));
    return tuples;
}

// The core copies its callbacks without the GIL, so a copy must not touch Python's count of references.
std::shared_ptr<const nb::callable> shared(const nb::callable& function) {
    return std::make_shared<const nb::callable>(function);
}

void bind_common(nb::module_& module) {
    static nb::handle memory_limit = PyErr_NewException("aligncli._core.MemoryLimit", nullptr, nullptr);
    module.attr("MemoryLimit") = memory_limit;
    static nb::handle fault = PyErr_NewException("aligncli._core.Fault", nullptr, nullptr);
    module.attr("Fault") = fault;
    nb::register_exception_translator([](const std::exception_ptr& error, void*) {
        try {
            std::rethrow_exception(error);
        } catch (const MemoryLimit& limit) {
            PyErr_SetObject(memory_limit.ptr(), nb::make_tuple(limit.needed, limit.most).ptr());
        } catch (const std::logic_error& broken) {
            PyErr_SetString(fault.ptr(), broken.what());
        }
    });

    module.def("instruction_sets", [] {
        std::vector<std::string> names;
        for (const InstructionSet* set : instruction_sets()) names.emplace_back(set->name);
        return names;
    });
    module.def("only_letters", [](nb::handle text) { return is_ascii(text) && only_letters(view_of(text)); });
    module.def("tally", [](std::string_view cigar) {
        const Tally counts = tally(cigar);
        return std::tuple(counts.identities, counts.mismatches, counts.gap_opens, counts.gap_columns);
    });

    nb::class_<Job>(module, "Job")
        .def_ro("threads", &Job::threads)
        .def_ro("memory", &Job::memory)
        .def("without", &Job::without)
        .def("on_one_thread", &Job::on_one_thread)
        .def("__init__", [](Job* self, size_t memory, int threads, nb::callable report) {
            new (self) Job(memory, std::max(threads, 1), [report = shared(report)](double share) {
                nb::gil_scoped_acquire lock;
                if (PyErr_CheckSignals()) throw nb::python_error();
                (*report)(share);
            });
        });

    nb::class_<Path>(module, "Traceback")
        .def("completed", &Path::completed)
        .def("gap_lengths",
             [](const Path& path) {
                 nb::list lengths;
                 for (const Run& run : path.runs) {
                     if (run.move != Move::Pair) lengths.append(run.length);
                 }
                 return lengths;
             })
        .def("describe", &path_fields);

    nb::class_<Band>(module, "Band")
        .def_static("whole", &Band::whole)
        .def_static("around", &Band::around)
        .def("reach", &Band::reach)
        .def_rw("longest_gap", &Band::longest_gap)
        .def_prop_ro("cells", &Band::cells)
        .def_prop_ro("gaps", &Band::gaps);
}

void bind_gotoh(nb::module_& module) {
    nb::class_<AffineModel>(module, "AffineModel")
        .def("__init__",
             [](AffineModel* self, const Matrix& matrix, std::vector<Piece> pieces, Ends ends, std::string_view simd) {
                 new (self) AffineModel(matrix, std::move(pieces), ends, instruction_set(simd));
             })
        .def_static("by_side",
                    [](const Matrix& matrix, std::array<Piece, 6> p, Ends ends, std::string_view simd) {
                        const std::array sides{AffineSide{p[0], p[1], p[2]}, AffineSide{p[3], p[4], p[5]}};
                        return AffineModel(matrix, sides, ends, instruction_set(simd));
                    })
        .def("align",
             [](const AffineModel& model, Sequence a, Sequence b, bool trace, Job& job) {
                 Effort effort;
                 const Path path = unlocked([&] { return optimal_path(model, a, b, trace, job, effort); });
                 return nb::make_tuple(path_fields(path, a, b), std::pair(int(method_of(effort)), effort.cells));
             })
        .def("reaches",
             [](const AffineModel& model, Sequence a, Sequence b, Score threshold, Job& job) {
                 return unlocked([&] { return AffineTable::of(model, a, b, true, job)->reaches(threshold, job); });
             })
        .def(
            "table",
            [](const AffineModel& model, Sequence a, Sequence b, Job& job) {
                return AffineTable::of(model, a, b, false, job);
            },
            nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>(), nb::keep_alive<0, 3>());

    nb::class_<AffineTable>(module, "AffineTable")
        .def_prop_ro("bytes", &AffineTable::bytes)
        .def_prop_ro("sparse", &AffineTable::sparse)
        .def("confine", &AffineTable::confine)
        .def("estimate", &AffineTable::estimate, Unlocked())
        .def(
            "run",
            [](AffineTable& table, Score threshold, Job& job) {
                return table.run(std::max(threshold, kUnreachable), true, job);
            },
            Unlocked())
        .def("path", &AffineTable::path, Unlocked())
        .def("near", &AffineTable::near, Unlocked())
        .def("narrow", &AffineTable::narrow, Unlocked());
    module.attr("UNREACHABLE") = kUnreachable;
}

void bind_gap_tables(nb::module_& module) {
    module.def("cheapest_splits", &cheapest_splits, Unlocked());
    module.def("settle_costs", &settle_costs);
    module.def("all_whole", &all_whole);
    module.def("scale_costs", &scale_costs);
    module.def("cancel", &cancel);
    module.def("tabulate_pieces", &tabulate_pieces);
    module.def("lower_costs", &lower_costs);
    module.def("greatest_rise", &greatest_rise);
    module.def("pieces_of", [](GapTable table, size_t most) {
        std::vector<std::pair<Score, Score>> pieces;
        for (const Piece& piece : pieces_of(table, most)) pieces.emplace_back(piece.open, piece.extend);
        return pieces;
    });
    module.def("periodic_terms", [](GapTable table) {
        const std::optional<Period> period = period_of(table);
        return period ? period->terms() : 0;
    });
    module.def("lower_hull", [](GapTable table, Index first, Index last) {
        const std::vector<Index> hull = lower_hull(table, first, last);
        return nb::bytes(hull.data(), hull.size() * sizeof(Index));
    });
    module.def("highest_open", &highest_open);
    module.def("last_within", &last_within);
}

// The costs of a KmerBound: the least of `pieces`, or if there are none, what `table` says.
struct KmerModel {
    Matrix matrix;
    std::vector<Piece> pieces;
    GapTable table;
    bool b_may_hang;
    Score cheapest_gap = pieces.empty() ? *std::min_element(table.begin() + 1, table.end()) : least_cost(pieces, 1);

    std::vector<std::pair<Score, Index>> ceilings(Sequence a, const std::vector<Sequence>& reads, Job& job) const {
        const auto gap = [&](Index length) { return pieces.empty() ? table[length] : least_cost(pieces, length); };
        KmerBound bound(matrix, gap, cheapest_gap, b_may_hang);
        Index longest = 0;
        for (const Sequence read : reads) longest = std::max(longest, read.size);
        ensure(!pieces.empty() || longest < table.size, "a table of gap costs is too short");
        bound.index(a, longest, job.memory / 2);
        std::vector<std::pair<Score, Index>> found;
        for (const Sequence read : reads) {
            const auto [score, lacking] = bound.ceiling(read);
            found.emplace_back(score, lacking);
        }
        return found;
    }
};

void bind_kmer_bound(nb::module_& module) {
    nb::class_<KmerModel>(module, "KmerModel")
        .def(
            "__init__",
            [](KmerModel* self, const Matrix& matrix, std::vector<Piece> pieces, GapTable table, bool b_may_hang) {
                ensure(!pieces.empty() || table.size > 1, "a table of gap costs is too short");
                new (self) KmerModel{matrix, std::move(pieces), table, b_may_hang};
            },
            nb::keep_alive<1, 4>())
        .def("ceilings", &KmerModel::ceilings, Unlocked());
}

void bind_general(nb::module_& module) {
    module.def("lattice_bytes", nb::overload_cast<Index, Index, size_t, int>(&Lattice::bytes));

    nb::class_<GeneralModel>(module, "GeneralModel")
        .def(
            "__init__",
            [](GeneralModel* self, const Matrix& matrix, GapTable costs, Ends ends, Score tolerance, bool concave,
               bool affine, std::string_view simd, bool quick) {
                new (self) GeneralModel{matrix, costs, ends, tolerance, concave, affine, &instruction_set(simd), quick};
            },
            nb::keep_alive<1, 3>())
        .def(
            "place",
            [](GeneralModel& model, nb::handle deletions, nb::handle insertions) {
                model.placed = {to_side(deletions), to_side(insertions)};
            },
            nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
        .def("price", &price<GeneralModel>)
        .def("needs",
             [](const GeneralModel& model, Sequence a, Sequence b, const Band& band) {
                 return std::pair(Lattice::bytes(model, a, b, band), Lattice::lane_bytes(model, a, b));
             })
        .def("fill", &Lattice::of, Unlocked(), nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>(), nb::keep_alive<0, 3>());

    nb::class_<BoundedModel>(module, "BoundedModel")
        .def(
            "__init__",
            [](BoundedModel* self, const GeneralModel& exact, const AffineModel& bound, Score up, Score down,
               nb::callable otherwise) {
                const auto ask = [otherwise = shared(otherwise)](Sequence a, Sequence b, Job& job) {
                    nb::gil_scoped_acquire lock;
                    return nb::cast<Path>((*otherwise)(nb::bytes(a.codes, a.size), nb::bytes(b.codes, b.size), &job));
                };
                new (self) BoundedModel{&exact, &bound, up, down, ask};
            },
            nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
        .def("settle_by_stops", &settle_by_stops, Unlocked())
        .def("settle", &settle_nearby, Unlocked(), nb::keep_alive<0, 1>(), nb::keep_alive<0, 5>(),
             nb::keep_alive<0, 6>());

    nb::class_<Lattice>(module, "Lattice")
        .def_prop_ro("score", &Lattice::score)
        .def_prop_ro("band", &Lattice::band, nb::rv_policy::copy)
        .def("ends", [](const Lattice& lattice) { return to_python(lattice.ends()); })
        .def("sources",
             [](const Lattice& lattice, PyNode node) {
                 const auto [i, j, state] = node;
                 return to_python(lattice.sources({i, j, State(state)}));
             })
        .def("path", &Lattice::path, Unlocked())
        .def("count", &Lattice::count, Unlocked());
}

}  // namespace

NB_MODULE(_core, module) {
    nb::set_leak_warnings(false);  // objects that a program keeps until it exits are no fault
    bind_common(module);
    bind_records(module);
    bind_blocks(module);
    bind_ceilings(module);
    bind_placement(module);
    bind_lines(module);
    bind_shortcut(module);
    bind_gotoh(module);
    bind_seeds(module);
    bind_kmer_bound(module);
    bind_formula(module);
    bind_gap_tables(module);
    bind_general(module);
    bind_splice(module);
    bind_codons(module);
    bind_hits(module);
    bind_circles(module);
    bind_evidence(module);
    bind_sums(module);
    bind_genomes(module);
}

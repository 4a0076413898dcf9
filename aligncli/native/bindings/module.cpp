// Defines the module _core, which _core.pyi documents. Long calls release the interpreter's lock.
#include "bindings/convert.hpp"
#include "engines/batch/block.hpp"
#include "engines/circles/rotations.hpp"
#include "engines/lattice/closure.hpp"
#include "engines/lattice/lattice.hpp"
#include "engines/seeds/kmer_bound.hpp"
#include "engines/strips/problem.hpp"
#include "simd/dispatch.hpp"

using namespace align;

namespace {

using EndFlags = std::array<bool, 6>;
using PyNode = std::tuple<Index, Index, int>;

Ends to_ends(EndFlags flags) { return {flags[0], flags[1], flags[2], flags[3], flags[4], flags[5]}; }

struct SequencePair {
    Sequence a, b;
};

// Returns views of two sequences, which are both bytes of codes, or both arrays of wide symbols.
SequencePair to_pair(nb::handle a, nb::handle b) {
    if (nb::isinstance<nb::bytes>(a) && nb::isinstance<nb::bytes>(b)) {
        return {to_sequence(nb::borrow<nb::bytes>(a)), to_sequence(nb::borrow<nb::bytes>(b))};
    }
    const auto wide = [](nb::handle array) {
        static constexpr Symbol kNone = 0;
        const Items<const Symbol> symbols = items_of<const Symbol>(array);
        if (nb::len(array) > INT32_MAX / 4) throw std::invalid_argument("not an encoded sequence");
        return Sequence{nullptr, symbols.size, symbols.size ? symbols.data : &kNone};
    };
    return {wide(a), wide(b)};
}

const InstructionSet& instruction_set(std::string_view name) {
    for (const InstructionSet* set : instruction_sets()) {
        if (name == set->name) return *set;
    }
    throw std::invalid_argument("this processor lacks that instruction set");
}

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
    module.def("only_letters", [](nb::handle text) {
        if (!is_ascii(text)) return false;
        uint8_t furthest = 0;
        for (const char letter : view_of(text)) furthest = std::max(furthest, uint8_t((letter | 0x20) - 'a'));
        return furthest < 26;
    });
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
        .def("completed", [](const Path& path, EndFlags ends, Index rows,
                             Index columns) { return path.completed(to_ends(ends), rows, columns); })
        .def("gap_lengths",
             [](const Path& path) {
                 nb::list lengths;
                 for (const Run& run : path.runs) {
                     if (run.move != Move::Pair) lengths.append(run.length);
                 }
                 return lengths;
             })
        .def("describe", [](const Path& path, nb::handle a, nb::handle b) {
            const SequencePair pair = to_pair(a, b);
            return path_fields(path, pair.a, pair.b);
        });

    nb::class_<Band>(module, "Band")
        .def_static("whole", &Band::whole)
        .def_static("around", &Band::around)
        .def("reach", [](Band& band, EndFlags ends) { band.reach(to_ends(ends)); })
        .def_rw("longest_gap", &Band::longest_gap)
        .def_prop_ro("cells", &Band::cells)
        .def_prop_ro("gaps", &Band::gaps);
}

std::pair<int, double> to_python(Effort effort) { return {int(method_of(effort)), effort.cells}; }

void bind_gotoh(nb::module_& module) {
    nb::class_<AffineModel>(module, "AffineModel")
        .def("__init__",
             [](AffineModel* self, const Matrix& matrix, const PyPieces& pieces, EndFlags ends, std::string_view simd) {
                 new (self) AffineModel(matrix, to_pieces(pieces), to_ends(ends), instruction_set(simd));
             })
        .def_static("by_side",
                    [](const Matrix& matrix, const PyPieces& costs, EndFlags ends, std::string_view simd) {
                        const std::vector<Piece> p = to_pieces(costs);
                        ensure(p.size() == 6, "each side needs three pieces");
                        const std::array sides{AffineSide{p[0], p[1], p[2]}, AffineSide{p[3], p[4], p[5]}};
                        return AffineModel(matrix, sides, to_ends(ends), instruction_set(simd));
                    })
        .def("align",
             [](const AffineModel& model, nb::handle a, nb::handle b, bool trace, Job& job) {
                 const SequencePair pair = to_pair(a, b);
                 Effort effort;
                 const Path path = unlocked([&] { return optimal_path(model, pair.a, pair.b, trace, job, effort); });
                 return nb::make_tuple(path_fields(path, pair.a, pair.b), to_python(effort));
             })
        .def("reaches",
             [](const AffineModel& model, nb::handle a, nb::handle b, Score threshold, Job& job) {
                 const SequencePair pair = to_pair(a, b);
                 return unlocked(
                     [&] { return AffineTable::of(model, pair.a, pair.b, true, job)->reaches(threshold, job); });
             })
        .def("bound_rotations",
             [](const AffineModel& model, EndFlags ends, nb::bytes a, nb::bytes b, Index count, Score least,
                Job& job) -> nb::object {
                 const Sequence rows = to_sequence(a), columns = to_sequence(b);
                 ensure(0 < count && count <= rows.size, "a range of rotations has no letters");
                 const auto bounds =
                     unlocked([&] { return bound_rotations(model, to_ends(ends), rows, columns, count, job); });
                 if (bounds.empty()) return nb::none();
                 nb::list reaching;
                 for (Index k = 0; k < count; ++k) {
                     if (bounds[k] >= least) reaching.append(nb::make_tuple(k, bounds[k]));
                 }
                 return reaching;
             })
        .def(
            "table",
            [](const AffineModel& model, nb::handle a, nb::handle b, Job& job) {
                const SequencePair pair = to_pair(a, b);
                return AffineTable::of(model, pair.a, pair.b, false, job);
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
        .def("narrow", &AffineTable::narrow, Unlocked());
    module.attr("UNREACHABLE") = kUnreachable;
}

void bind_gap_tables(nb::module_& module) {
    using Array = nb::handle;
    const auto table = items_of<const Score>;
    module.def("cheapest_splits", &cheapest_splits, Unlocked());
    module.def("settle_costs", [](Array costs, double noise) { return settle_costs(items_of<double>(costs), noise); });
    module.def("all_whole", [](Array costs, double unit, double range) {
        return all_whole(items_of<const double>(costs), unit, range);
    });
    module.def("scale_costs", [](Array costs, double unit, double cap, Array scaled) {
        scale_costs(items_of<const double>(costs), unit, cap, items_of<Score>(scaled));
    });
    module.def("cancel", [](Array costs, Score number) { return cancel(items_of<Score>(costs), number); });
    module.def("tabulate_pieces",
               [](const PyPieces& pieces, Array costs) { tabulate_pieces(to_pieces(pieces), items_of<Score>(costs)); });
    module.def("greatest_rise", [=](Array costs) { return greatest_rise(table(costs)); });
    module.def("pieces_of", [=](Array costs, size_t most) {
        PyPieces pieces;
        for (const Piece& piece : pieces_of(table(costs), most)) pieces.emplace_back(piece.open, piece.extend);
        return pieces;
    });
    module.def("periodic_terms", [=](Array costs) {
        const std::optional<Period> period = period_of(table(costs));
        return period ? period->terms() : 0;
    });
    module.def("lower_hull", [=](Array costs, Index first, Index last) {
        const std::vector<Index> hull = lower_hull(table(costs), first, last);
        return nb::bytes(hull.data(), hull.size() * sizeof(Index));
    });
    module.def("highest_open", [=](Array costs, Score up, Score down, Score extend, Index first, Index last) {
        return ScaledTable{table(costs), up, down}.highest_open(extend, first, last);
    });
    module.def("last_within", [=](Array costs, Score up, Score down, Score open, Score extend) {
        return ScaledTable{table(costs), up, down}.last_within({open, extend});
    });
}

// The costs of a KmerBound: the least of `pieces`, or if there are none, what `table` says.
struct KmerModel {
    Matrix matrix;
    std::vector<Piece> pieces;
    GapTable table;
    bool b_may_hang;
    Score cheapest_gap = pieces.empty() ? *std::min_element(table.begin() + 1, table.end()) : least_cost(pieces, 1);

    std::vector<std::pair<Score, Index>> ceilings(Sequence a, const std::vector<Sequence>& reads, size_t memory) const {
        const auto gap = [&](Index length) { return pieces.empty() ? table[length] : least_cost(pieces, length); };
        KmerBound bound(matrix, gap, cheapest_gap, b_may_hang);
        Index longest = 0;
        for (const Sequence read : reads) longest = std::max(longest, read.size);
        ensure(!pieces.empty() || longest < table.size, "a table of gap costs is too short");
        bound.index(a, longest, memory / 2);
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
            [](KmerModel* self, const Matrix& matrix, const PyPieces& pieces, nb::handle table, bool b_may_hang) {
                ensure(!pieces.empty() || nb::len(table) > 1, "a table of gap costs is too short");
                new (self) KmerModel{matrix, to_pieces(pieces), items_of<const Score>(table), b_may_hang};
            },
            nb::keep_alive<1, 4>())
        .def("ceilings", [](const KmerModel& model, nb::bytes a, const std::vector<nb::bytes>& strands, Job& job) {
            const Sequence rows = to_sequence(a);
            std::vector<Sequence> reads;
            for (const nb::bytes& strand : strands) reads.push_back(to_sequence(strand));
            return unlocked([&] { return model.ceilings(rows, reads, job.memory); });
        });
}

GapCost to_gap_cost(nb::handle kind) {
    if (kind.is_none()) return {};
    const auto terms = [&](int k) { return kind[k].is_none() ? nullptr : items_of<const Score>(kind[k]).data; };
    return {items_of<const Score>(kind[0]), terms(1), terms(2), terms(3), nb::cast<Index>(kind[4]),
            nb::cast<bool>(kind[5])};
}

SideCosts to_side(nb::handle side) {
    return {to_gap_cost(side[0]), to_gap_cost(side[1]), to_gap_cost(side[2]), to_gap_cost(side[3])};
}

void bind_general(nb::module_& module) {
    module.def("lattice_bytes", nb::overload_cast<Index, Index, size_t, int>(&Lattice::bytes));

    nb::class_<GeneralModel>(module, "GeneralModel")
        .def(
            "__init__",
            [](GeneralModel* self, const Matrix& matrix, nb::handle costs, EndFlags ends, Score tolerance, bool concave,
               bool affine, std::string_view simd, bool quick) {
                new (self) GeneralModel{matrix, items_of<const Score>(costs), to_ends(ends), tolerance, concave,
                                        affine, &instruction_set(simd),       quick};
            },
            nb::keep_alive<1, 3>())
        .def(
            "place",
            [](GeneralModel& model, nb::handle deletions, nb::handle insertions) {
                model.placed = {to_side(deletions), to_side(insertions)};
            },
            nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
        .def("price",
             [](const GeneralModel& model, const Path& path, nb::handle a, nb::handle b) {
                 const SequencePair pair = to_pair(a, b);
                 return price(model, path, pair.a, pair.b);
             })
        .def("needs",
             [](const GeneralModel& model, nb::handle a, nb::handle b, const Band& band) {
                 const SequencePair pair = to_pair(a, b);
                 return std::pair(Lattice::bytes(model, pair.a, pair.b, band),
                                  Lattice::lane_bytes(model, pair.a, pair.b));
             })
        .def(
            "fill",
            [](const GeneralModel& model, nb::handle a, nb::handle b, const Band& band, Job& job) {
                const SequencePair pair = to_pair(a, b);
                return unlocked([&] { return Lattice::of(model, pair.a, pair.b, band, job); });
            },
            nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>(), nb::keep_alive<0, 3>());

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
        .def(
            "settle",
            [](const BoundedModel& model, AffineTable& table, Score swept, Score upper, nb::handle a, nb::handle b,
               Job& job) {
                const SequencePair pair = to_pair(a, b);
                return unlocked([&] { return settle_nearby(model, table, swept, upper, pair.a, pair.b, job); });
            },
            nb::keep_alive<0, 1>(), nb::keep_alive<0, 5>(), nb::keep_alive<0, 6>());

    nb::class_<Settled>(module, "Settled")
        .def_ro("band", &Settled::band)
        .def_prop_ro("lattice", [](const Settled& settled) -> const Lattice& { return *settled.lattice; });

    nb::class_<Lattice>(module, "Lattice")
        .def_prop_ro("score", &Lattice::score)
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
    bind_placement(module);
    bind_lines(module);
    bind_shortcut(module);
    bind_gotoh(module);
    bind_seeds(module);
    bind_kmer_bound(module);
    bind_split(module);
    bind_formula(module);
    bind_gap_tables(module);
    bind_general(module);
    bind_splice(module);
    bind_hits(module);
    bind_evidence(module);
}

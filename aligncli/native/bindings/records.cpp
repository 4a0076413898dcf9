#include "bindings/records.hpp"

#include <optional>

#include "io/parser.hpp"

namespace align {

void Records::add(nb::handle source) {
    owners.push_back(nb::borrow(source));
    const bool bare = PyUnicode_Check(source.ptr());
    const nb::handle record = bare ? nb::handle(blank) : source;
    if (!PyTuple_Check(record.ptr()) || PyTuple_GET_SIZE(record.ptr()) < 4) throw nb::type_error("not a record");
    const auto text = [&](int k) -> std::string_view {
        const nb::handle item = PyTuple_GET_ITEM(record.ptr(), k);
        return is_ascii(item) ? view_of(item) : "\x80";  // which no layout prints
    };
    const nb::handle letters = bare ? source : PyTuple_GET_ITEM(record.ptr(), 1);
    if (!PyUnicode_Check(letters.ptr())) throw nb::type_error("not a record");
    items.push_back({text(0), view_of(letters), text(2), text(3), source.ptr()});
}

nb::object record_of_letters(nb::handle blank, nb::handle letters) {
    return untracked(tuple_like<2>(blank, {nb::object(), nb::borrow(letters)}));
}

nb::object Records::at(size_t k) const {
    const Record& record = items[k];
    if (PyObject* source = static_cast<PyObject*>(record.source)) {
        return PyUnicode_Check(source) ? record_of_letters(blank, source) : nb::borrow(source);
    }
    return untracked(tuple_like<4>(
        blank, {ascii(record.id), ascii(record.letters), ascii(record.description), ascii(record.quality)}));
}

namespace {

struct Lazy {
    size_t next, count;
    std::function<nb::object(size_t)> make;
};

// As a slot of the type, which costs far less than a method.
PyObject* next_of(PyObject* self) {
    Lazy& lazy = *nb::inst_ptr<Lazy>(self);
    try {
        return lazy.next < lazy.count ? lazy.make(lazy.next++).release().ptr() : nullptr;
    } catch (nb::python_error& error) {
        error.restore();
    } catch (const std::bad_alloc&) {
        PyErr_NoMemory();
    } catch (const std::exception& error) {
        PyErr_SetString(PyExc_RuntimeError, error.what());
    }
    return nullptr;
}

nb::tuple parse_records(const nb::bytes& text, bool fastq, bool last, nb::object blank) {
    const std::string_view view(text.c_str(), text.size());
    Parsed parsed = unlocked([&] { return parse(view, fastq, last); });
    Records records{blank, std::move(parsed.records), {text}, std::move(parsed.joined)};
    return nb::make_tuple(std::move(records), parsed.bytes, parsed.lines, parsed.unusual);
}

size_t letters_in(const Records& records) {
    size_t total = 0;
    for (const Record& record : records.items) total += record.letters.size();
    return total;
}

// write(k, out) gives the codes of the k-th, which has size(k) of them.
template <class Size, class Write>
Sequences make_sequences(size_t count, Size size, Write write) {
    size_t total = 0;
    for (size_t k = 0; k < count; ++k) {
        if (size(k) > INT32_MAX / 4) throw std::invalid_argument("a sequence is too long");
        total += size(k);
    }
    Sequences made{std::shared_ptr<uint8_t[]>(new uint8_t[total + 1]), {}, 0};
    made.items.reserve(count);
    uint8_t* out = made.codes.get();
    for (size_t k = 0; k < count; out += size(k++)) {
        made.letters |= write(k, out);
        made.items.push_back({out, Index(size(k))});
    }
    *out = 0;
    return made;
}

// The lengths of the longest A and the longest B, the pairs, and their cells.
std::tuple<size_t, size_t, int64_t, double> measure(const Rows& rows, const Records& a, const Records& b) {
    size_t longest_a = 0, longest_b = 0;
    int64_t pairs = 0;
    double cells = 0;
    for (size_t k = 0; k < rows.items.size(); ++k) {
        const size_t columns = b.items.at(k).letters.size();
        size_t letters = 0;
        for (int64_t i = rows.items[k].start; i < rows.items[k].stop; i += rows.items[k].step, ++pairs) {
            letters += a.items.at(i).letters.size();
            longest_a = std::max(longest_a, a.items[i].letters.size());
        }
        longest_b = std::max(longest_b, columns);
        cells += double(letters) * columns;
    }
    return {longest_a, longest_b, pairs, cells};
}

double cells_of(const Record& a, const Record& b) { return (a.letters.size() + 1.0) * (b.letters.size() + 1.0); }

// Where blocks end, and the cells of the one that is left open. `cells` are those of the one that was.
std::pair<std::vector<size_t>, double> cut_in_turn(const Records& a, const Records& b, double cells, double budget,
                                                   double most_pairs, double most_letters) {
    std::vector<size_t> ends;
    const double of_pair = budget / most_pairs, of_letter = budget / most_letters;
    for (size_t k = 0; k < b.items.size(); ++k) {
        const Record &top = a.items.at(k), &bottom = b.items[k];
        const double more =
            std::max({cells_of(top, bottom), of_pair, of_letter * (top.letters.size() + bottom.letters.size())});
        if (cells > 0 && cells + more > budget) ends.push_back(k), cells = 0;
        cells += more;
    }
    return {ends, cells};
}

// Gathers listed pairs into a block. Each A is kept once, and a B has one row for as long as its partners follow on.
class Listing {
public:
    Listing(nb::object a, nb::object b, double budget, size_t most_pairs, size_t most_rows, size_t longest)
        : budget_(budget), most_pairs_(most_pairs), most_rows_(most_rows), longest_(longest) {
        a_.blank = a;
        b_.blank = b;
    }

    size_t pairs() const { return pairs_; }
    bool full() const { return cells_ >= budget_ || pairs_ >= most_pairs_ || rows_.items.size() >= most_rows_; }

    void add(nb::handle a, nb::handle b) { add(a, b, place_of(a)); }

    // Returns the pair at which it stopped, if that is not two clean strs of `alphabet`, which may be empty for any.
    nb::list take(nb::handle iterator, const std::string& alphabet) {
        among_proteins_ = alphabet.empty() ? std::nullopt : std::optional(alphabet == "protein");
        nb::list odd;
        if (!PyIter_Check(iterator.ptr())) throw nb::type_error("not an iterator");
        while (!full()) {
            const nb::object pair = nb::steal(PyIter_Next(iterator.ptr()));
            if (!pair && PyErr_Occurred()) throw nb::python_error();
            if (!pair) break;
            if (!add_if_clean(pair.ptr())) return odd.append(pair), odd;
        }
        return odd;
    }

    nb::tuple block() {
        places_.clear();
        return nb::make_tuple(std::move(a_), std::move(b_), std::move(rows_));
    }

private:
    struct Place {
        uint32_t hash;
        int32_t index = -1;
    };

    static bool same(nb::handle x, const Record& known) {
        PyObject* const y = static_cast<PyObject*>(known.source);
        return x.ptr() == y || (PyUnicode_Check(x.ptr()) && PyUnicode_Check(y) && view_of(x) == known.letters);
    }

    // Python remembers the hash of a str, which pays if it is long.
    static uint32_t hash_of(nb::handle source) {
        if (!PyUnicode_Check(source.ptr())) return uint64_t(uintptr_t(source.ptr())) * 0x9e3779b97f4a7c15 >> 32;
        const std::string_view letters = view_of(source);
        return letters.size() > 512 ? PyObject_Hash(source.ptr()) : std::hash<std::string_view>()(letters);
    }

    // Where this A is noted, or is to be.
    Place& place_of(nb::handle a) {
        if (2 * a_.items.size() >= places_.size()) {
            std::vector<Place> larger(std::max<size_t>(64, 8 * places_.size()));
            for (const Place& place : places_) {
                if (place.index < 0) continue;
                size_t k = place.hash;
                while (larger[k &= larger.size() - 1].index >= 0) ++k;
                larger[k] = place;
            }
            places_ = std::move(larger);
        }
        const uint32_t hash = hash_of(a);
        for (size_t k = hash;; ++k) {
            Place& place = places_[k &= places_.size() - 1];
            if (place.index < 0) place.hash = hash;
            if (place.index < 0 || (place.hash == hash && same(a, a_.items[place.index]))) return place;
        }
    }

    bool repeats(nb::handle b) const { return !b_.items.empty() && same(b, b_.items.back()); }

    bool is_clean(std::string_view letters) const {
        return plain_letters(letters) && !(among_proteins_ && is_other_kind(letters, *among_proteins_));
    }

    bool add_if_clean(PyObject* pair) {
        if (!(PyTuple_CheckExact(pair) || PyList_CheckExact(pair)) || PySequence_Fast_GET_SIZE(pair) != 2) return false;
        PyObject *a = PySequence_Fast_GET_ITEM(pair, 0), *b = PySequence_Fast_GET_ITEM(pair, 1);
        for (PyObject* each : {a, b}) {
            if (!PyUnicode_CheckExact(each) || !is_ascii(each) || view_of(each).size() > longest_) return false;
        }
        Place& place = place_of(a);
        if ((place.index < 0 && !is_clean(view_of(a))) || (!repeats(b) && !is_clean(view_of(b)))) return false;
        add(a, b, place);
        return true;
    }

    void add(nb::handle a, nb::handle b, Place& place) {
        if (place.index < 0) {
            a_.add(a);
            place.index = int32_t(a_.items.size() - 1);
        }
        if (!rows_.items.empty() && rows_.items.back().stop == place.index && repeats(b)) {
            ++rows_.items.back().stop;
        } else {
            b_.add(b);
            rows_.items.push_back({int64_t(rows_.items.size()), place.index, place.index + 1, 1});
        }
        cells_ += cells_of(a_.items[place.index], b_.items.back());
        ++pairs_;
    }

    const double budget_;
    const size_t most_pairs_, most_rows_, longest_;
    std::optional<bool> among_proteins_;
    Records a_, b_;
    Rows rows_;
    std::vector<Place> places_;
    double cells_ = 0;
    size_t pairs_ = 0;
};

// One of several parts of the hashes of ids, so that the memory is bounded.
struct Ids {
    size_t part, parts;
    std::vector<size_t> hashes;

    void add(const Records& records) {
        for (const Record& record : records.items) {
            const size_t hash = std::hash<std::string_view>()(record.id);
            if (parts == 1 || hash % parts == part) hashes.push_back(hash);
        }
    }

    bool distinct() {
        std::sort(hashes.begin(), hashes.end());
        return std::adjacent_find(hashes.begin(), hashes.end()) == hashes.end();
    }
};

size_t count_of_kind(const Records& records, bool proteins) {
    const auto other = [=](const Record& record) { return is_other_kind(record.letters, proteins); };
    return std::find_if(records.items.begin(), records.items.end(), other) - records.items.begin();
}

void bind_table(nb::module_& module) {
    nb::class_<Records>(module, "Records")
        .def("__init__",
             [](Records* self, nb::iterable records) {
                 Records made;
                 for (nb::handle record : records) {
                     if (PyUnicode_Check(record.ptr())) throw nb::type_error("not a record");
                     made.add(record);
                 }
                 new (self) Records(std::move(made));
             })
        .def_static("parse", &parse_records)
        .def_static("join",
                    [](const std::vector<nb::object>& parts) {
                        Records all{nb::object(), {}, parts, nullptr};
                        size_t count = 0;
                        for (const nb::object& each : parts) count += nb::cast<const Records&>(each).items.size();
                        all.items.reserve(count);
                        for (const nb::object& each : parts) {
                            const Records& part = nb::cast<const Records&>(each);
                            all.items.insert(all.items.end(), part.items.begin(), part.items.end());
                            if (part.blank) all.blank = part.blank;
                        }
                        return all;
                    })
        .def("__len__", [](const Records& records) { return records.items.size(); })
        .def("__getitem__",
             [](const Records& records, size_t k) {
                 if (k >= records.items.size()) throw nb::index_error();
                 return records.at(k);
             })
        .def("__getitem__",
             [](const Records& records, const nb::slice& slice) {
                 const auto [start, stop, step, count] = slice.compute(records.items.size());
                 if (count == records.items.size() && step == 1) return nb::find(records);
                 Records part{records.blank, {}, {nb::find(records)}, nullptr};
                 part.items.reserve(count);
                 for (size_t k = 0; k < count; ++k) part.items.push_back(records.items[start + Py_ssize_t(k) * step]);
                 return nb::cast(std::move(part));
             })
        .def("__iter__",
             [](const Records& records) {
                 return lazily(records.items.size(),
                               [&records, alive = nb::find(records)](size_t k) { return records.at(k); });
             })
        .def_prop_ro("letters", &letters_in)
        .def("count_of_kind", &count_of_kind, Unlocked())
        .def(
            "composition",
            [](const Records& records) {
                std::pair<int64_t, int64_t> sums;
                for (const Record& record : records.items) {
                    const Composition counts = composition(record.letters);
                    sums = {sums.first + counts.others, sums.second + counts.total};
                }
                return sums;
            },
            Unlocked());

    nb::class_<Ids>(module, "Ids")
        .def("__init__",
             [](Ids* self, size_t part, size_t parts) {
                 new (self) Ids{part, std::max<size_t>(parts, 1), {}};
             })
        .def("add", &Ids::add)
        .def("distinct", &Ids::distinct);
}

void bind_sequences(nb::module_& module) {
    nb::class_<Sequences>(module, "Sequences")
        .def("__init__",
             [](Sequences* self, const Records& records, const nb::bytes& codes) {
                 const Translation table = to_translation(codes);
                 const nb::gil_scoped_release release;
                 new (self) Sequences(make_sequences(
                     records.items.size(), [&](size_t k) { return records.items[k].letters.size(); },
                     [&](size_t k, uint8_t* out) { return encode(records.items[k].letters, table, out); }));
             })
        .def_ro("codes", &Sequences::letters)
        .def("has_run",
             [](const Sequences& given, uint8_t code, Index length) {
                 return std::any_of(given.items.begin(), given.items.end(), [&](Sequence x) {
                     return std::search_n(x.codes, x.codes + x.size, length, code) != x.codes + x.size;
                 });
             })
        .def("other_strand", [](const Sequences& given, const nb::bytes& complements) {
            const Translation table = to_translation(complements);
            const nb::gil_scoped_release release;
            return make_sequences(
                given.items.size(), [&](size_t k) { return size_t(given.items[k].size); },
                [&](size_t k, uint8_t* out) { return reverse_complement(given.items[k], table, out); });
        });
}

void bind_rows(nb::module_& module) {
    using PyRow = std::array<int64_t, 4>;
    nb::class_<Rows>(module, "Rows")
        .def("__init__",
             [](Rows* self, const std::vector<PyRow>& rows) {
                 Rows made;
                 for (const auto& [number, start, stop, step] : rows) {
                     if (step < 1) throw std::invalid_argument("not a row");
                     made.items.push_back({number, start, stop, step});
                 }
                 new (self) Rows(std::move(made));
             })
        .def_static("in_turn",
                    [](int64_t first, int64_t step, size_t count) {
                        Rows rows{std::vector<Block::Row>(count)};
                        for (int64_t k = 0; k < int64_t(count); ++k) rows.items[k] = {first + k * step, k, k + 1, 1};
                        return rows;
                    })
        .def("__getitem__",
             [](const Rows& rows, size_t place) {
                 const Block::Row& row = rows.items.at(place);
                 return std::tuple(row.number, row.start, row.stop, row.step);
             })
        .def("measure", &measure);
    module.def("plain_letters", [](nb::handle text) { return is_ascii(text) && plain_letters(view_of(text)); });
    module.def("cut_in_turn", &cut_in_turn);
    module.def("encode", [](const nb::str& letters, const nb::bytes& table) {
        if (!is_ascii(letters)) throw std::invalid_argument("not ASCII");
        const std::string_view view = view_of(letters);
        const nb::bytes codes(nullptr, view.size());
        encode(view, to_translation(table), reinterpret_cast<uint8_t*>(PyBytes_AS_STRING(codes.ptr())));
        return codes;
    });

    nb::class_<Listing>(module, "Listing")
        .def(nb::init<nb::object, nb::object, double, size_t, size_t, size_t>())
        .def_prop_ro("pairs", &Listing::pairs)
        .def_prop_ro("full", &Listing::full)
        .def("add", [](Listing& listing, nb::tuple a, nb::tuple b) { listing.add(a, b); })
        .def("take", &Listing::take)
        .def("block", &Listing::block);
}

}  // namespace

nb::object lazily(size_t count, std::function<nb::object(size_t)> make) {
    return nb::cast(Lazy{0, count, std::move(make)});
}

void bind_records(nb::module_& module) {
    static PyType_Slot slots[] = {{Py_tp_iter, reinterpret_cast<void*>(PyObject_SelfIter)},
                                  {Py_tp_iternext, reinterpret_cast<void*>(next_of)},
                                  {0, nullptr}};
    nb::class_<Lazy>(module, "Lazy", nb::type_slots(slots));
    bind_table(module);
    bind_sequences(module);
    bind_rows(module);
}

}  // namespace align

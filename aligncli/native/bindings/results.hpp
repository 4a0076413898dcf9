// Results as the core keeps them, and as Python's objects once they are asked for.
#pragma once

#include "bindings/records.hpp"
#include "io/template.hpp"

namespace align {

// Makes the Aligned of result/aligned.py.
struct ResultMaker {
    nb::object model;  // an Aligned, which lends its types, its scheme and its notes
    nb::object turn;   // gives a record's reverse complement
    Score unit, sign;

    nb::object score(Score units) const {
        if (unit == 1 || units % unit == 0)
            return checked(PyLong_FromLongLong(sign * (unit == 1 ? units : units / unit)));
        return checked(PyFloat_FromDouble(quotient(sign * units, unit)));
    }

    // `b` is as given. `query` may be null, and so may `window`, which is otherwise four numbers.
    nb::object make(const Path& path, std::string_view cigar, bool minus, nb::handle engine, nb::object a, nb::object b,
                    nb::object query, const Index* window = nullptr) const {
        const auto whole = [](int64_t number) { return checked(PyLong_FromLongLong(number)); };
        nb::object way = untracked(
            tuple_like<6>(PyTuple_GetItem(model.ptr(), 5), {whole(path.score), whole(path.a_start), whole(path.a_end),
                                                            whole(path.b_start), whole(path.b_end), ascii(cigar)}));
        nb::object parts;
        if (window) {
            parts = untracked(tuple_like<4>(PyTuple_GetItem(model.ptr(), 9),
                                            {whole(window[0]), whole(window[1]), whole(window[2]), whole(window[3])}));
        }
        return tuple_like<10>(model, {score(path.score), checked(PyUnicode_FromOrdinal(minus ? '-' : '+')),
                                      nb::borrow(engine), std::move(a), minus ? turn(b) : std::move(b), std::move(way),
                                      nb::object(), std::move(query), nb::object(), std::move(parts)});
    }
};

using Region = std::optional<std::pair<Index, Index>>;  // half-open and from 0, on the sequence as given

// The half-open range of a sequence that is aligned, on its strand.
inline std::pair<Index, Index> range_of(Region region, Index size, bool minus) {
    if (!region) return {0, size};
    return minus ? std::pair(size - region->second, size - region->first) : *region;
}

// All that the core found for one block.
struct BlockHits {
    struct Details {
        size_t cigar_start, cigar_end;
        Tally tally;
    };

    const Records *a, *b;
    const Sequences* references;
    std::vector<const Sequences*> strands;
    std::string signs;  // of the strands
    const Rows* rows;
    std::vector<nb::object> owners;  // of all those
    Region a_region, b_region;

    std::vector<Hit> hits;
    std::vector<Details> details;
    Text cigars;
    std::vector<std::string> engines;  // the name of each method
    Index longest_gap = 0;
    double cells = 0;
};

// Some of a block's hits.
struct Hits {
    std::shared_ptr<const BlockHits> all;
    std::vector<uint32_t> places;

    size_t size() const { return places.size(); }
    const Hit& hit(size_t k) const { return all->hits[places[k]]; }

    Result operator[](size_t k) const {
        const Hit& own = hit(k);
        const BlockHits::Details& more = all->details[places[k]];
        const Sequence a = all->references->items[own.reference], b = all->strands[own.strand]->items[own.row];
        const bool minus = all->signs[own.strand] == '-';
        const auto [a_start, a_end] = range_of(all->a_region, a.size, false);
        const auto [b_start, b_end] = range_of(all->b_region, b.size, minus);
        return {&all->a->items[own.reference],
                &all->b->items[own.row],
                &own.path,
                a,
                b,
                minus,
                all->cigars.view().substr(more.cigar_start, more.cigar_end - more.cigar_start),
                all->engines[size_t(own.method)],
                more.tally,
                {a_start, a_end, b_start, b_end}};
    }
};

}  // namespace align

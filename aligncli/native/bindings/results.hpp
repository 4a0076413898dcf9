// Results as the core keeps them, and as Python's objects once they are asked for.
#pragma once

#include "io/template.hpp"
#include "bindings/records.hpp"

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

    // `b` is as given. `query` may be null.
    nb::object make(const Path& path, std::string_view cigar, bool minus, nb::handle engine, nb::object a, nb::object b,
                    nb::object query) const {
        const auto whole = [](int64_t number) { return checked(PyLong_FromLongLong(number)); };
        nb::object way = untracked(
            tuple_like<6>(PyTuple_GetItem(model.ptr(), 5), {whole(path.score), whole(path.a_start), whole(path.a_end),
                                                            whole(path.b_start), whole(path.b_end), ascii(cigar)}));
        return tuple_like<8>(
            model, {score(path.score), checked(PyUnicode_FromOrdinal(minus ? '-' : '+')), nb::borrow(engine),
                    std::move(a), minus ? turn(b) : std::move(b), std::move(way), nb::object(), std::move(query)});
    }
};

// The hits of one block.
struct Hits {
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

    std::vector<Hit> hits;
    std::vector<Details> details;
    Text cigars;
    std::vector<std::string> engines;  // the name of each method
    std::vector<size_t> methods;       // in the order of their first hit
    Index longest_gap = 0;
    double cells = 0;

    Result operator[](size_t k) const {
        const Hit& hit = hits[k];
        const Details& more = details[k];
        return {&a->items[hit.reference],
                &b->items[hit.row],
                &hit.path,
                references->items[hit.reference],
                strands[hit.strand]->items[hit.row],
                signs[hit.strand] == '-',
                cigars.view().substr(more.cigar_start, more.cigar_end - more.cigar_start),
                engines[size_t(hit.method)],
                more.tally};
    }
};

}  // namespace align

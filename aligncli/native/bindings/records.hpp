// Records, their codes and their pairing, in the forms that Python holds on to.
#pragma once

#include <memory>

#include "engines/batch/block.hpp"
#include "bindings/common.hpp"

namespace align {

// A record's `source` is Python's Record, or the str of its letters, or null if it was parsed here.
struct Records {
    nb::object blank;  // a Record, which lends its type, and its id to a str
    std::vector<Record> items;
    std::vector<nb::object> owners;  // of the memory that the items point into
    std::shared_ptr<char[]> joined;

    void add(nb::handle source);
    nb::object at(size_t k) const;
};

nb::object record_of_letters(nb::handle blank, nb::handle letters);

struct Sequences {
    std::shared_ptr<uint8_t[]> codes;
    std::vector<Sequence> items;
    uint32_t letters = 0;  // a bit for each code that occurs
};

struct Rows {
    std::vector<Block::Row> items;
};

}  // namespace align

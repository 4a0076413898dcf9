// Reads the records of FASTA and FASTQ about which there is nothing to say. The readers in sequences/ define
// both formats, and get every record that could call for cleaning, a warning or an error.
#pragma once

#include <memory>

#include "io/record.hpp"

namespace align {

struct Parsed {
    std::vector<Record> records;     // they point into the text, or into `joined`
    std::unique_ptr<char[]> joined;  // what had to be put together from pieces
    size_t bytes = 0, lines = 0;     // that they take up
    bool unusual = false;            // the next record is, and otherwise it is incomplete
};

// The text starts with a record. `last` says that the file ends with it.
Parsed parse(std::string_view text, bool fastq, bool last);

}  // namespace align

// Parses the FASTA and FASTQ records that are already clean. The Python readers in io/formats/ define both formats,
// and get every record that could call for cleaning, a warning or an error.
#pragma once

#include <memory>

#include "io/record.hpp"

namespace align {

struct Parsed {
    std::vector<Record> records;     // they point into the text, or into `joined`
    std::unique_ptr<char[]> joined;  // wrapped sequences and respaced headers
    size_t bytes = 0, lines = 0;     // how much of the text the records take up
    bool unusual = false;            // the next record needs Python; if false, it is only incomplete
};

// Parses records from the start of `text` until one is unusual or incomplete. `last` says that the file ends there.
Parsed parse(std::string_view text, bool fastq, bool last);

}  // namespace align

// Prints a block's results from a template. The writers in output/ define the formats, and make the templates.
#pragma once

#include "core/path.hpp"
#include "io/record.hpp"
#include "io/text.hpp"

namespace align {

// One result. For a line about a record alone, all but `b` is null.
struct Result {
    const Record *a = nullptr, *b = nullptr;  // as given
    const Path* path = nullptr;
    Sequence a_codes{}, b_codes{};  // as aligned
    bool minus = false;
    std::string_view cigar{}, engine{};
    Tally tally{};
    std::array<Index, 4> window{};  // the ranges of A and of B that were aligned
};

// A place in a line, and the literal text before it. result/template.py describes the fields and their settings.
struct Slot {
    // clang-format off
    static constexpr std::string_view kFields[] = {
        "word", "a_id", "b_id", "a_description", "b_description", "score", "length", "identities", "mismatches",
        "gap_opens", "gap_columns", "identity", "overall_identity", "a_coverage", "b_coverage", "a_start", "a_end",
        "a_length", "b_start", "b_end", "b_length", "strand", "cigar", "similarities", "a_aligned", "b_aligned",
        "column_scores", "engine", "a_offset", "b_offset", "clipped_cigar", "matches", "edits", "whole_score",
        "other_score", "b_letters", "b_quality", "a_span", "columns", "per_mille", "wildcards"};
    // clang-format on

    Slot(std::string before, std::string_view name, std::vector<std::string> words, std::string_view refused,
         std::string_view refused_first, size_t longest, bool padded);

    // Whether a user's text may stand here as it is.
    bool accepts(std::string_view value) const;

    std::string before;
    char brief[8] = {};  // its start, for a copy of a fixed size
    size_t field;        // its place in kFields
    size_t count;        // its place among the fields that are worked out together, if it is one of them
    std::array<std::string, 2> words;
    std::array<bool, 256> refused{}, refused_first{};
    size_t longest;
    bool padded;
};

// What the fields need to know of the scheme.
struct Pricing {
    Score unit, sign;
    bool local, renames_pairs;
    std::vector<std::vector<double>> pair_scores;  // by codes
    std::vector<double> gap_steps;                 // the scores of a gap's columns
    Translation dna_complements, rna_complements;
};

struct Line {
    std::vector<Slot> slots;
};

class Printer {
public:
    // Without `pricing`, only the fields of B's record can be printed.
    Printer(const Line& line, const Pricing* pricing) : line_(line), pricing_(pricing) {}

    // Adds the line of one result. Returns false if something in it is refused, and the text is then of no use.
    bool print(const Result& result);

    Text text;

private:
    [[gnu::always_inline]] inline bool fill(const Slot& slot, const Result& result);
    void add_row(std::string_view letters, const Path& path, Move gap);
    void add_column_scores(const Slot& slot, const Result& result);
    std::string_view b_letters(const Result& result);
    int64_t matches(const Slot& slot, const Result& result);

    // A pair's score and the separator after it. It is not `ready` if it is too long, or needs rounding.
    struct Spelled {
        char text[14];
        uint8_t size;
        bool ready;
    };

    const Line& line_;
    const Pricing* const pricing_;
    std::string turned_;
    std::vector<Spelled> spelled_;
};

}  // namespace align

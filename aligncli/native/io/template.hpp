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
    enum class Field {
        kWord,
        kAId,
        kBId,
        kADescription,
        kBDescription,
        kScore,
        kLength,
        kIdentities,
        kMismatches,
        kGapOpens,
        kGapColumns,
        kIdentity,
        kOverallIdentity,
        kACoverage,
        kBCoverage,
        kAStart,
        kAEnd,
        kALength,
        kBStart,
        kBEnd,
        kBLength,
        kStrand,
        kCigar,
        kSimilarities,
        kAAligned,
        kBAligned,
        kColumnScores,
        kEngine,
        kAOffset,
        kBOffset,
        kClippedCigar,
        kMatches,
        kEdits,
        kWholeScore,
        kOtherScore,
        kBLetters,
        kBQuality,
        kASpan,
        kColumns,
        kPerMille,
        kWildcards,
    };

    // The names of the fields, in that order.
    static const std::vector<std::string_view>& names();

    Slot(std::string before, std::string_view name, std::vector<std::string> words, std::string_view refused,
         std::string_view refused_first, size_t longest, bool padded);

    // Whether a user's text may stand here as it is.
    bool accepts(std::string_view value) const;

    std::string before;
    Field field;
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

struct Layout {
    std::vector<Slot> line;
};

class Printer {
public:
    // Without `pricing`, only the fields of B's record can be printed.
    Printer(const Layout& layout, const Pricing* pricing) : layout_(layout), pricing_(pricing) {}

    // False if something in it is refused. The text is then of no use.
    bool print(const Result& result);

    Text text;

private:
    [[gnu::always_inline]] inline bool fill(const Slot& slot, const Result& result);
    bool add_checked(const Slot& slot, std::string_view value);
    void add_per_cent(const Slot& slot, int64_t part, int64_t whole);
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

    const Layout& layout_;
    const Pricing* const pricing_;
    std::string turned_;
    std::vector<Spelled> spelled_;
};

}  // namespace align

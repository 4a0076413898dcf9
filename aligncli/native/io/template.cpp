#include "io/template.hpp"

namespace align {
namespace {

constexpr std::string_view kBaseLetters = "ACGTacgt";

template <class Test>
int64_t count_pairs(const Path& path, Test test) {
    int64_t count = 0;
    path.each_run([&](Run run, Index i, Index j) {
        for (Index k = 0; run.move == Move::Pair && k < run.length; ++k) count += test(i + k, j + k);
    });
    return count;
}

int64_t length_of(const Tally& tally) { return tally.identities + tally.mismatches + tally.gap_columns; }

// Half-open and from 0, on the sequence as given.
std::pair<Index, Index> a_range(const Result& result) {
    return result.cigar.empty() ? std::pair(0, 0) : std::pair(result.path->a_start, result.path->a_end);
}

std::pair<Index, Index> b_range(const Result& result) {
    const Index start = result.path->b_start, end = result.path->b_end, size = result.b_codes.size;
    return result.cigar.empty() ? std::pair(0, 0)
           : result.minus       ? std::pair(size - end, size - start)
                                : std::pair(start, end);
}

// The nearest 32-bit integer, and whether that is the score itself.
std::pair<int64_t, bool> whole_score(Score score, Score unit) {
    const double value = quotient(score, unit),
                 whole = std::clamp<double>(std::nearbyint(value), -INT32_MAX, INT32_MAX);
    return {int64_t(whole), whole == value};
}

// A name that is no field throws, so as the label of a case it does not compile.
constexpr size_t field_named(std::string_view name) {
    for (size_t k = 0; k < std::size(Slot::kFields); ++k) {
        if (Slot::kFields[k] == name) return k;
    }
    throw std::invalid_argument("not a field");
}

// These fields are cheap whole numbers. Working them all out for each line is quicker than a jump for each.
constexpr std::string_view kCountFields[] = {"length",   "identities", "mismatches", "gap_opens", "gap_columns",
                                             "a_offset", "a_start",    "a_end",      "a_length",  "b_offset",
                                             "b_start",  "b_end",      "columns",    "wildcards"};

std::array<int64_t, std::size(kCountFields)> counts_of(const Result& result) {
    const Tally& tally = result.tally;
    const auto [a_first, a_last] = a_range(result);
    const auto [b_first, b_last] = b_range(result);
    return {length_of(tally),
            tally.identities,
            tally.mismatches,
            tally.gap_opens,
            tally.gap_columns,
            a_first,
            a_first + 1,
            a_last,
            int64_t(result.a->letters.size()),
            b_first,
            b_first + 1,
            b_last,
            length_of(tally) + tally.wildcards,
            tally.wildcards};
}

}  // namespace

Slot::Slot(std::string before, std::string_view name, std::vector<std::string> given, std::string_view anywhere,
           std::string_view first, size_t longest, bool padded)
    : before(std::move(before)),
      field(field_named(name)),
      count(std::find(std::begin(kCountFields), std::end(kCountFields), name) - kCountFields),
      longest(longest),
      padded(padded) {
    this->before.copy(brief, sizeof brief);
    if (given.size() > words.size()) throw std::invalid_argument("too many words");
    std::move(given.begin(), given.end(), words.begin());
    for (size_t byte = 0; byte < refused.size(); ++byte) refused[byte] = byte < ' ' || byte > '~';
    for (const uint8_t byte : anywhere) refused[byte] = true;
    for (const uint8_t byte : first) refused_first[byte] = true;
}

bool Slot::accepts(std::string_view value) const {
    bool wrong = value.size() > longest || (!value.empty() && refused_first[uint8_t(value[0])]);
    for (const std::string& word : words) wrong |= !word.empty() && value == word;
    for (const uint8_t symbol : value) wrong |= refused[symbol];
    return !wrong;
}

bool Printer::print(const Result& result) {
    decltype(counts_of(result)) counts;
    const size_t known = result.path ? (counts = counts_of(result)).size() : 0;
    const size_t room = line_.slots.size() * (sizeof(Slot::brief) + Text::kSmallRoom);
    char* out = text.room(room);
    for (const Slot& slot : line_.slots) {
        const size_t before = slot.before.size(), count = slot.count;
        if (before <= sizeof slot.brief) {
            std::memcpy(out, slot.brief, sizeof slot.brief);
            out += before;
        } else {
            text.end_at(out), text.add(slot.before);
            out = text.room(room);
        }
        if (count < known && Text::is_small(counts[count])) {
            out = Text::write_small(out, counts[count]);
            continue;
        }
        text.end_at(out);
        if (count < known) {
            text.add_whole(counts[count]);
        } else if (!fill(slot, result)) {
            return false;
        }
        out = text.room(room);
    }
    text.end_at(out);
    return true;
}

bool Printer::fill(const Slot& slot, const Result& result) {
    const auto whole = [&](int64_t number) __attribute__((always_inline)) { return text.add_whole(number), true; };
    const auto word = [&](std::string_view value) { return text.add(value), true; };
    const auto checked = [&](std::string_view value) { return text.add(value), slot.accepts(value); };
    const auto per_cent = [&](int64_t part, int64_t all) { return text.add_per_cent(part, all, slot.padded), true; };

    const Record& b = *result.b;
    switch (slot.field) {
        case field_named("word"):
            return word(slot.words[0]);
        case field_named("b_id"):
            return checked(b.id);
        case field_named("b_description"):
            return checked(b.description);
        case field_named("b_length"):
            return whole(b.letters.size());
        case field_named("b_letters"): {
            if (b.letters.empty()) return word(slot.words[0]);
            const std::string_view letters = b_letters(result);
            const char* const table = slot.words[1].data();
            ensure(slot.words[1].size() == 128, "letters have no translation");
            text.end_at(std::transform(letters.begin(), letters.end(), text.room(letters.size()),
                                       [table](char letter) { return table[letter & 127]; }));
            return true;
        }
        case field_named("b_quality"):
            if (b.quality.empty()) return word(slot.words[0]);
            if (!result.minus) return word(b.quality);
            text.end_at(std::reverse_copy(b.quality.begin(), b.quality.end(), text.room(b.quality.size())));
            return true;
        default:
            ensure(result.path && pricing_, "a line needs a result, and has none");
    }

    const Record& a = *result.a;
    const Path& path = *result.path;
    const Tally& tally = result.tally;
    const Score score = pricing_->sign * path.score, unit = pricing_->unit;
    const int64_t a_inside = path.a_end - path.a_start, b_inside = path.b_end - path.b_start;
    switch (slot.field) {
        case field_named("a_id"):
            return checked(a.id);
        case field_named("a_description"):
            return checked(a.description);
        case field_named("score"):
            return text.add_score(score, unit), true;
        case field_named("identity"):
            return per_cent(tally.identities, length_of(tally));
        case field_named("overall_identity"): {
            const auto [a_start, a_end, b_start, b_end] = result.window;
            const int64_t overhang = a_end - a_start + b_end - b_start - a_inside - b_inside;
            return per_cent(tally.identities, length_of(tally) + (pricing_->local ? 0 : overhang));
        }
        case field_named("a_coverage"):
            return per_cent(a_inside, a.letters.size());
        case field_named("b_coverage"):
            return per_cent(b_inside, b.letters.size());
        case field_named("strand"):
            return word(slot.words[result.minus]);
        case field_named("cigar"):
            return word(result.cigar.empty() ? "*" : result.cigar);
        case field_named("clipped_cigar"):
            if (path.b_start) text.add_whole(path.b_start), text.add('S');
            text.add(result.cigar);
            if (const Index after = result.b_codes.size - path.b_end) text.add_whole(after), text.add('S');
            return true;
        case field_named("similarities"):
            return whole(count_pairs(path, [&](Index i, Index j) {
                return pricing_->pair_scores[result.a_codes[i]][result.b_codes[j]] > 0;
            }));
        case field_named("a_aligned"):
        case field_named("b_aligned"): {
            const bool top = slot.field == field_named("a_aligned");
            add_row(top ? a.letters : b_letters(result), path, top ? Move::Insert : Move::Delete);
            return true;
        }
        case field_named("column_scores"):
            return add_column_scores(slot, result), true;
        case field_named("engine"):
            return word(result.engine);
        case field_named("matches"):
            return whole(matches(slot, result));
        case field_named("edits"):
            return whole(length_of(tally) + tally.wildcards - matches(slot, result));
        case field_named("a_span"):
            return whole(a_inside) && a_inside && b_inside;
        case field_named("per_mille"):
            return whole(int64_t(std::nearbyint(1000.0 * tally.identities / std::max<int64_t>(length_of(tally), 1))));
        case field_named("whole_score"):
            return whole(whole_score(score, unit).first);
        case field_named("other_score"):
            if (!whole_score(score, unit).second) text.add(slot.words[0]), text.add_score(score, unit);
            return true;
        default:
            return false;
    }
}

void Printer::add_row(std::string_view letters, const Path& path, Move gap) {
    path.each_run([&](Run run, Index i, Index j) {
        if (run.move != gap) return text.add(letters.substr(gap == Move::Insert ? i : j, run.length));
        text.end_at(std::fill_n(text.room(run.length), run.length, '-'));
    });
}

// Each is rounded for print, and what that takes away is given to the next that needs rounding.
void Printer::add_column_scores(const Slot& slot, const Result& result) {
    const std::string& separator = slot.words[0];
    double owed = 0;
    const auto add = [&](double score) {
        if (rounded(score) != score) {
            const double exact = score + owed;
            score = rounded(exact);
            owed = exact - score;
        }
        text.add_decimal(score);
        text.add(separator);
    };
    spelled_.resize(kCodes * kCodes);
    Spelled* const table = spelled_.data();
    const uint8_t *const a = result.a_codes.codes, *const b = result.b_codes.codes;
    result.path->each_run([&](Run run, Index i, Index j) {
        if (run.move != Move::Pair) {
            for (Index k = 0; k < run.length; ++k) add(pricing_->gap_steps.at(k));
            return;
        }
        const size_t most = run.length * sizeof(Spelled);
        char* out = text.room(most);
        for (Index k = 0; k < run.length; ++k) {
            Spelled& spelled = table[a[i + k] * kCodes + b[j + k]];
            if (spelled.ready) {
                const size_t size = spelled.size;
                std::memcpy(out, &spelled, sizeof spelled);
                out += size;
                continue;
            }
            text.end_at(out);
            const size_t start = text.size();
            const double score = pricing_->pair_scores[a[i + k]][b[j + k]];
            add(score);
            const std::string_view added = text.view().substr(start);
            spelled.ready = rounded(score) == score && added.size() <= sizeof spelled.text;
            spelled.size = uint8_t(added.copy(spelled.text, sizeof spelled.text));
            out = text.room(most);
        }
        text.end_at(out);
    });
    if (!result.path->runs.empty()) text.end_at(text.room(0) - separator.size());
}

// The letters of B on the strand that was aligned. RNA stays RNA.
std::string_view Printer::b_letters(const Result& result) {
    const std::string_view letters = result.b->letters;
    if (!result.minus) return letters;
    const auto has = [&](char x, char y) { return letters.find(x) != letters.npos || letters.find(y) != letters.npos; };
    const Translation& table = !has('T', 't') && has('U', 'u') ? pricing_->rna_complements : pricing_->dna_complements;
    turned_.resize(letters.size());
    std::transform(letters.rbegin(), letters.rend(), turned_.begin(), [&](uint8_t letter) { return table[letter]; });
    return turned_;
}

// Counts the pairs of equal letters, but for those of a letter that the slot refuses.
int64_t Printer::matches(const Slot& slot, const Result& result) {
    bool doubtful = pricing_->renames_pairs;
    const bool refuses_bases =
        std::any_of(kBaseLetters.begin(), kBaseLetters.end(), [&](uint8_t x) { return slot.refused[x]; });
    if (refuses_bases || !only_bases(result.b->letters)) {
        for (const uint8_t letter : result.b->letters) doubtful |= slot.refused[letter];
    }
    if (!doubtful) return result.tally.identities;
    const std::string_view letters = b_letters(result);
    return count_pairs(*result.path, [&](Index i, Index j) {
        return result.a_codes[i] == result.b_codes[j] && !slot.refused[uint8_t(letters[j])];
    });
}

}  // namespace align

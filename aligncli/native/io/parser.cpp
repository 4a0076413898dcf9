#include "io/parser.hpp"

#include <cstring>

namespace align {
namespace {

constexpr size_t kLongestHeader = 1 << 16;
constexpr size_t kWord = 20;        // a shorter line may be prose, and a longer description may be a sequence
constexpr size_t kRunOfBases = 10;  // so may this many letters in a row

class Parser {
public:
    Parser(std::string_view text, bool last) : text_(text), last_(last) {}

    Parsed read(bool fastq) {
        while (at_ < text_.size()) {
            Record record;
            const bool usual = fastq ? read_fastq(record) : read_fasta(record);
            if (starved_ || !usual) {
                parsed_.unusual = !starved_;
                break;
            }
            if (parsed_.records.empty()) parsed_.records.reserve(text_.size() / at_ + 1);
            parsed_.records.push_back(record);
            parsed_.bytes = at_;
            parsed_.lines = lines_;
        }
        return std::move(parsed_);
    }

private:
    // Returns whether the text is used up, and notes if the file may go on beyond it.
    bool ended() {
        starved_ |= at_ == text_.size() && !last_;
        return at_ == text_.size();
    }

    std::string_view line() {
        const size_t start = at_, end = text_.find('\n', at_);
        if (end == text_.npos) {
            at_ = text_.size();
            ended();
            return text_.substr(start);
        }
        at_ = end + 1;
        ++lines_;
        return {text_.data() + start, end - start - (end > start && text_[end - 1] == '\r')};
    }

    // Returns free space for joined lines. They are never longer than the text, so one buffer of its size is enough.
    char* spare() {
        if (!parsed_.joined) parsed_.joined.reset(free_ = new char[text_.size()]);
        return free_;
    }

    void join(std::string_view piece) {
        std::memcpy(spare(), piece.data(), piece.size());
        free_ += piece.size();
    }

    static bool printable(std::string_view text) {
        return only_from(' ', text) ||
               std::all_of(text.begin(), text.end(), [](char c) { return c == '\t' || (c >= ' ' && c <= '~'); });
    }

    static std::string_view trimmed(std::string_view text) {
        while (!text.empty() && text.front() == ' ') text.remove_prefix(1);
        while (!text.empty() && text.back() == ' ') text.remove_suffix(1);
        return text;
    }

    std::string_view single_spaced(std::string_view text) {
        char* const start = spare();
        for (const char c : text) {
            const bool blank = c == ' ' || c == '\t';
            if (!blank || (free_ > start && free_[-1] != ' ')) *free_++ = blank ? ' ' : c;
        }
        return {start, size_t(free_ - start)};
    }

    bool read_header(char mark, Record& record) {
        std::string_view header = line();
        if (header.empty() || header[0] != mark || header.size() > kLongestHeader) return false;
        header.remove_prefix(1);
        if (!only_from(' ', header)) {
            // FASTQ's lines are stripped first, so a trailing tab means something else there than in FASTA.
            if (!printable(header) || header.back() == '\t' || header.back() == ' ') return false;
            header = single_spaced(header);
        }
        header = trimmed(header);
        record.id = header.substr(0, header.find(' '));
        record.description = trimmed(header.substr(record.id.size()));
        return !header.empty();
    }

    static bool may_hold_letters(std::string_view text) {
        size_t run = 0;
        for (const char& c : text) {
            run = only_letters({&c, 1}) ? run + 1 : 0;
            if (run == kRunOfBases) return true;
        }
        return false;
    }

    bool read_fasta(Record& record) {
        if (!read_header('>', record)) return false;
        std::string_view letters;
        size_t count = 0, first = 0;
        bool copied = false;
        while (!ended() && text_[at_] != '>') {
            const std::string_view more = line();
            if (count++ == 0) first = more.size();
            if (letters.empty()) {
                letters = more;
            } else if (!more.empty()) {
                const char* start = copied ? letters.data() : spare();
                if (!copied) join(letters);
                join(more);
                letters = {start, letters.size() + more.size()};
                copied = true;
            }
        }
        if (first > 0 && first < kWord && letters.size() + count > first + kWord) return false;
        if (letters.size() > 1 && letters.back() == '*') letters.remove_suffix(1);
        record.letters = letters;
        if (!letters.empty()) return plain_letters(letters);
        return record.description.size() < kWord && !may_hold_letters(record.id) &&
               !may_hold_letters(record.description);
    }

    bool read_fastq(Record& record) {
        if (!read_header('@', record)) return false;
        record.letters = line();
        const std::string_view plus = line();
        record.quality = line();
        if (plus.empty() || plus[0] != '+' || record.quality.size() != record.letters.size()) return false;
        while (!ended() && text_[at_] != '@') {
            if (!line().empty()) return false;
        }
        return only_letters(record.letters) && printable(plus) && only_from('!', record.quality);
    }

    const std::string_view text_;
    const bool last_;
    size_t at_ = 0, lines_ = 0;
    bool starved_ = false;  // the current record may go on beyond the text
    char* free_ = nullptr;
    Parsed parsed_;
};

}  // namespace

Parsed parse(std::string_view text, bool fastq, bool last) { return Parser(text, last).read(fastq); }

}  // namespace align

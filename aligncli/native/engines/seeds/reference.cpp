#include "engines/seeds/reference.hpp"

#include <cstring>

#include "engines/strips/problem.hpp"

namespace align {
namespace {

constexpr int kLongestSeed = 12;
constexpr int kFilterLetters = 7;
constexpr int kCommonCodes = 4;  // A, C, G and T
constexpr Index kRareRows = 512, kLettersPerRareRow = 512;
constexpr Index kNowhere = -1;
constexpr size_t kCandidateWork = 100, kOccurrenceBytes = 48;

int longest_seed_for(Index size) {
    int longest_seed = 2;
    while (longest_seed < kLongestSeed && (int64_t{32} << 2 * longest_seed) <= size) ++longest_seed;
    return longest_seed;
}

// A key has two bits of each letter, the first letter highest. That tells the bases apart; other letters share keys.
uint32_t key_of(const uint8_t* codes, int length) {
    uint32_t key = 0;
    for (int k = 0; k < length; ++k) key = key << 2 | (codes[k] & 3);
    return key;
}

}  // namespace

Reference::Reference(Sequence letters)
    : letters(letters), longest_seed(longest_seed_for(letters.size)), codes_(letters_of(letters)) {
    if (codes_ >> kCommonCodes) find_rare_letters();
}

void Reference::find_rare_letters() {
    std::vector<Span> rows;
    uint32_t runs = 0;
    Index allowed = kRareRows + letters.size / kLettersPerRareRow;
    const auto add = [&](Span span) {
        span.first = std::max(span.first, rows.empty() ? 0 : rows.back().last + 1);
        if (!span.empty()) rows.push_back(span), allowed -= span.size();
    };
    for (Index i = 0; i < letters.size && allowed >= 0; ++i) {
        if (letters[i] < kCommonCodes) continue;
        const Index first = i;
        while (i + 1 < letters.size && letters[i + 1] == letters[first]) ++i;
        if (i - first < 2 * longest_seed) {
            add({first - longest_seed + 1, i});
        } else {
            add({first - longest_seed + 1, first}), add({i - longest_seed + 1, i});
            runs |= 1u << letters[first];
        }
    }
    if (allowed < 0) return;
    rare_codes_ = codes_ >> kCommonCodes << kCommonCodes, run_codes_ = runs, rare_rows_ = std::move(rows);
}

template <class Visit>
void Reference::each_kmer(Visit visit) const {
    const uint8_t* const codes = letters.codes;
    const int unused = 32 - 2 * longest_seed;
    uint32_t window = 0;
    for (Index i = letters.size - 1; i >= 0; --i) {
        window = window >> 2 | uint32_t(codes[i]) << 30;
        visit(i, window >> unused);
    }
}

void Reference::index() {
    std::call_once(indexing_, [&] {
        first_ = Buffer<Index>(size_t{1} << 2 * longest_seed);
        next_ = Buffer<Index>(letters.size);
        Index *const first = first_.data(), *const next = next_.data();
        std::fill_n(first, first_.size(), kNowhere);
        each_kmer([=](Index i, uint32_t key) {
            next[i] = first[key];
            first[key] = i;
        });
        indexed_ = true;
    });
}

std::vector<Occurrence> Reference::find(Sequence read, const std::vector<Index>& starts, int length,
                                        Budget& budget) const {
    const int spare = 2 * (longest_seed - length);
    const Index count = Index(starts.size());
    std::vector<std::pair<uint32_t, Index>> keys;
    for (Index seed = 0; seed < count; ++seed) keys.emplace_back(key_of(read.codes + starts[seed], length), seed);

    std::vector<Occurrence> found;
    const auto check = [&](Index i, Index seed) {
        budget.spend(kCandidateWork);
        if (i + length > letters.size || std::memcmp(letters.codes + i, read.codes + starts[seed], length)) return;
        budget.take(kOccurrenceBytes);
        found.push_back({i - starts[seed], seed});
    };
    if (indexed_) {
        // The chains advance together, so that their cache misses overlap.
        std::vector<std::pair<Index, Index>> chains;
        for (const auto& [key, seed] : keys) {
            for (uint32_t whole = key << spare; whole < (key + 1) << spare; ++whole) {
                if (first_[whole] != kNowhere) chains.emplace_back(first_[whole], seed);
            }
        }
        while (!chains.empty()) {
            for (const auto& [i, seed] : chains) __builtin_prefetch(letters.codes + i), __builtin_prefetch(&next_[i]);
            size_t kept = 0;
            for (const auto& [i, seed] : chains) {
                check(i, seed);
                if (next_[i] != kNowhere) chains[kept++] = {next_[i], seed};
            }
            chains.resize(kept);
        }
        return found;
    }

    const int filtered = std::min(length, kFilterLetters), rest = 2 * (longest_seed - filtered);
    std::vector<uint8_t> filter(size_t{1} << 2 * filtered);
    for (const auto& [key, seed] : keys) filter[key >> 2 * (length - filtered)] = true;
    std::sort(keys.begin(), keys.end());
    each_kmer([&, wanted = filter.data()](Index i, uint32_t whole) {
        if (__builtin_expect(!wanted[whole >> rest], true)) return;
        auto same = std::lower_bound(keys.begin(), keys.end(), std::pair(whole >> spare, Index{0}));
        for (; same != keys.end() && same->first == whole >> spare; ++same) check(i, same->second);
    });
    return found;
}

}  // namespace align

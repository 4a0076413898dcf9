#include "stats/copies.hpp"

#include <cmath>
#include <tuple>
#include <utility>

namespace align {
namespace {

constexpr int kLongestBaseKmer = 13, kLongestResidueKmer = 6, kResidueBits = 5;
constexpr int kSpareLetters = 3;                     // in a k-mer, beyond those that make it unique on average
constexpr int kDenseBits = 20, kMostStrideBits = 2;  // a longer reference has only some of its k-mers indexed
constexpr Index kMostProbes = 48;                    // runs of k-mers of one place
constexpr int kMostOccurrences = 48;                 // of one k-mer
constexpr size_t kMostCopies = 6;
constexpr Index kShortProbe = 64;       // letters. A few differences leave it too few k-mers, so it is compared whole
constexpr double kLeastIdentity = 0.8;  // of a copy of such a probe
constexpr double kLeastShare = 0.2;     // of the k-mers that an exact copy would share
constexpr double kChanceCopies = 0.01;  // for each place

}  // namespace

template <class Visit>
void KmerIndex::each_kmer(Sequence letters, Visit visit) const {
    const int k = k_, bits = nucleotides_ ? 2 : kResidueBits, top = 2 * (k - 1);
    const uint32_t mask = (uint32_t{1} << bits * k) - 1;
    uint32_t forward = 0, backward = 0;
    for (Index i = 0, complete = k - 1; i < letters.size; ++i) {
        const uint32_t code = letters[i];
        if (nucleotides_) {
            if (code > 3) complete = i + k;
            forward = (forward << 2 | (code & 3)) & mask;
            backward = backward >> 2 | (~code & 3) << top;
        } else {
            backward = forward = (forward << kResidueBits | code) & mask;
        }
        if (i >= complete) visit(i - k + 1, std::min(forward, backward) << 1 | (backward < forward));
    }
}

void KmerIndex::build(Items<const Sequence> records, bool nucleotides) {
    records_.assign(records.begin(), records.end());
    nucleotides_ = nucleotides;
    int64_t letters = 1;
    for (const Sequence record : records) letters += record.size;
    letters_ = double(letters);
    const int bits = 64 - __builtin_clzll(letters);
    k_ = nucleotides ? std::min((bits + 1) / 2 + kSpareLetters, kLongestBaseKmer)
                     : std::min(bits / 4 + kSpareLetters, kLongestResidueKmer);
    stride_bits_ = std::clamp(bits - kDenseBits, 0, kMostStrideBits);
    bucket_bits_ = std::min(bits + (bits < kDenseBits ? 2 : -stride_bits_), 28);

    first_entries_.assign(1, 0);
    for (const Sequence record : records) {
        first_entries_.push_back(first_entries_.back() + (record.size >> stride_bits_) + 1);
    }
    if (first_entries_.back() > INT32_MAX) throw std::bad_alloc();
    buckets_.assign(size_t{1} << bucket_bits_, -1);
    entries_.resize(first_entries_.back());
    for (size_t record = 0; record < records_.size(); ++record) {
        each_kmer(records_[record], [&](Index position, uint32_t key) {
            if (position & ((1 << stride_bits_) - 1)) return;
            const int32_t entry = int32_t(first_entries_[record] + (position >> stride_bits_));
            entries_[entry] = {key, std::exchange(buckets_[bucket(key)], entry)};
        });
    }
}

std::optional<std::vector<Copy>> KmerIndex::copies(const PlacedRange& place, const Scope& scope) const {
    // A's own letters are free of the read's errors. Where introns or a circle's origin break them up, B's serve.
    const Sequence own = records_[place.record];
    const Index span = place.a_end - place.a_start;
    const bool by_a = place.a_end <= own.size && span <= place.b.size + place.b.size / 4;
    const Sequence probe = by_a ? Sequence{own.codes + place.a_start, span} : place.b;
    if (probe.size < k_ + (1 << stride_bits_) - 1) return std::nullopt;
    const Index lowest = place.a_start - (by_a ? 0 : probe.size / 4);
    const Index highest = by_a ? lowest : place.a_end - probe.size + probe.size / 4;
    const auto is_own = [&](Index start) { return fills(own, span) || (start >= lowest && start <= highest); };

    // A long place is sampled, in runs that each meet one indexed position of a copy.
    const Index run = 1 << stride_bits_,
                step = probe.size <= kShortProbe ? run : run * (probe.size / kMostProbes / run + 1);
    const Index length = step == run ? probe.size : run + k_ - 1;
    std::vector<Match> matches;
    Index probes = 0;
    for (Index offset = 0; offset + length <= probe.size; offset += std::max(step, length - k_ + 1)) {
        each_kmer({probe.codes + offset, length}, [&](Index within, uint32_t key) {
            const Index j = offset + within;
            ++probes;
            int seen = 0;
            for (int32_t entry = buckets_[bucket(key)]; entry >= 0 && seen < kMostOccurrences;
                 entry = entries_[entry].next, ++seen) {
                const uint32_t difference = entries_[entry].key ^ key;
                if (difference > uint32_t(scope.both_strands)) continue;
                const bool opposite = difference;
                int64_t record = place.record;
                if (entry < first_entries_[record] || entry >= first_entries_[record + 1]) {
                    const auto after = std::upper_bound(first_entries_.begin(), first_entries_.end(), entry);
                    record = after - first_entries_.begin() - 1;
                }
                const Index i = Index(entry - first_entries_[record]) << stride_bits_;
                const Index start = opposite ? i + k_ + j - probe.size : i - j;
                if (record == place.record && !opposite && (is_own(start) || is_own(start + own.size))) continue;
                if (record >= scope.start && record < scope.stop) matches.push_back({record, opposite, start});
            }
        });
    }
    if (matches.empty()) return std::vector<Copy>();

    // So many k-mers in a row make an exact match that chance seldom gives.
    const double rare = std::log(2 * letters_ * probes / kChanceCopies) / std::log(nucleotides_ ? 4 : 16) - k_ + 1;
    return likeliest(matches, probe, std::max({kLeastShare * probes / run, rare / step, 2.0}));
}

bool KmerIndex::resembles(Sequence probe, const Match& match) const {
    const Sequence record = records_[match.record];
    Index equal = 0;
    for (Index j = std::max(-match.start, 0); j < std::min(probe.size, record.size - match.start); ++j) {
        equal += record[match.start + j] == (match.opposite ? 3 - probe[probe.size - 1 - j] : probe[j]);
    }
    return equal >= kLeastIdentity * probe.size;
}

// Groups matches on nearby diagonals into copies with indels, and returns those that have `least` or more.
std::vector<Copy> KmerIndex::likeliest(std::vector<Match>& matches, Sequence probe, double least) const {
    if (matches.size() < least && probe.size > kShortProbe) return {};
    const auto order = [](const Match& match, Index shift = 0) {
        return std::tuple(match.record, match.opposite, match.start + shift);
    };
    const auto before = [&](const Match& x, const Match& y) { return order(x) < order(y); };
    std::sort(matches.begin(), matches.end(), before);

    const Index band = 8 + probe.size / 32;
    std::vector<std::pair<ptrdiff_t, Match>> diagonals;  // each with its own matches
    auto low = matches.begin(), high = low;
    for (auto first = matches.begin(), last = first; first != matches.end(); first = last) {
        last = std::upper_bound(first, matches.end(), *first, before);
        while (order(*low) < order(*first, -band)) ++low;
        while (high != matches.end() && order(*high) <= order(*first, band)) ++high;
        if (high - low >= least || (probe.size <= kShortProbe && resembles(probe, *first))) {
            diagonals.push_back({last - first, *first});
        }
    }
    std::stable_sort(diagonals.begin(), diagonals.end(), [](auto& x, auto& y) { return x.first > y.first; });

    std::vector<Copy> found;
    for (const auto& diagonal : diagonals) {
        const Match& match = diagonal.second;
        const auto holds_it = [&](const Copy& copy) {
            return copy.record == match.record && copy.opposite == match.opposite &&
                   std::abs(copy.start - match.start) <= band;
        };
        if (std::any_of(found.begin(), found.end(), holds_it)) continue;
        found.push_back({match.record, match.opposite, match.start, match.start + probe.size});
        if (found.size() == kMostCopies) break;
    }
    return found;
}

}  // namespace align

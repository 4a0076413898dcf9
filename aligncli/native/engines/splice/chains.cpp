#include "engines/splice/chains.hpp"

namespace align {
namespace {

constexpr Index kShortestSpliceSeed = 4, kLongestSpliceSeed = 12;
constexpr size_t kMostSeedCopies = 12;    // a k-mer with more in A is no seed
constexpr double kCellsPerSeedLink = 24;  // of a vector pass, which take as long as a pair of matches
constexpr Index kMostDeletionsTried = 16;

// Returns a length at which most random k-mers are missing from A.
Index splice_seed_length(Index rows) {
    Index length = kShortestSpliceSeed;
    while (length < kLongestSpliceSeed && (int64_t{1} << 2 * length) < 4 * int64_t(rows)) ++length;
    return length;
}

}  // namespace

SeedChains::SeedChains(const GeneralModel& model, Sequence a, Sequence b, Job& job)
    : rows_(a.size), columns_(b.size), length_(splice_seed_length(a.size)) {
    if (a.size < 1 || b.size < 1 || !model.side(Move::Delete).intron) {
        throw std::invalid_argument("introns cannot be bounded here");
    }
    job.require(2 * sizeof(Score) * (size_t(a.size) + 1) + 128 * size_t(b.size));
    price_edits(model, a, b);
    if (edit_ > 0) find_matches(model.bans, a, b, job);
    chain(job);
}

void SeedChains::price_edits(const GeneralModel& model, Sequence a, Sequence b) {
    std::array<bool, kCodes> in_a{}, in_b{};
    for (Index i = 0; i < a.size; ++i) in_a[a[i]] = true;
    for (Index j = 0; j < b.size; ++j) in_b[b[j]] = true;
    Score unequal = -kForbidden;
    for (int x = 0; x < kCodes; ++x) {
        for (int y = 0; in_a[x] && y < kCodes; ++y) {
            if (in_b[y]) gain_ = std::max(gain_, model.matrix[x][y]);
            if (in_b[y] && x != y) unequal = std::max(unequal, model.matrix[x][y]);
        }
    }
    perfect_ = gain_ * b.size;

    const SideCosts down = model.side(Move::Delete);
    deleting_.resize(size_t(a.size) + 1);
    Score least = kForbidden;
    for (Index k = a.size; k >= 1; --k) {
        least = std::min(least, down.inner.lengths[k]);
        deleting_[k] = least = k < down.intron.shortest ? least : std::min(least, down.intron.lengths[k]);
    }
    edit_ = std::min({gain_ - unequal, deleting_[1], gain_ * std::min(length_, b.size)});

    // An insertion of two letters or more may break two seeds, and one more for each whole seed between them.
    const GapTable inserting = model.side(Move::Insert).inner.lengths;
    for (Index k = 1; k <= b.size; ++k) edit_ = std::min(edit_, inserting[k] / std::min(k, 2) + gain_);
    edit_ = std::max<Score>(edit_, 0);
}

void SeedChains::find_matches(const Bans* bans, Sequence a, Sequence b, Job& job) {
    constexpr int kCodeBits = 5, kFilterBits = 16;
    const uint64_t mask = (uint64_t{1} << length_ * kCodeBits) - 1;
    const auto slot = [](uint64_t kmer) { return kmer * 0x9E3779B97F4A7C15 >> (64 - kFilterBits); };

    std::vector<std::pair<uint64_t, Index>> kmers;
    std::vector<bool> filter(size_t{1} << kFilterBits);
    for (Index j = 0; j + length_ <= b.size; j += length_) {
        uint64_t kmer = 0;
        for (Index k = 0; k < length_; ++k) kmer = kmer << kCodeBits | b[j + k];
        kmers.emplace_back(kmer, j / length_);
        filter[slot(kmer)] = true;
    }
    std::sort(kmers.begin(), kmers.end());

    std::vector<std::vector<Index>> places(kmers.size());
    uint64_t kmer = 0;
    for (Index i = 0; i < a.size; ++i) {
        kmer = (kmer << kCodeBits | a[i]) & mask;
        if (i + 1 < length_ || !filter[slot(kmer)]) continue;
        auto same = std::lower_bound(kmers.begin(), kmers.end(), std::pair{kmer, Index{0}});
        // Equal k-mers of B are full at the same time.
        for (; same != kmers.end() && same->first == kmer && places[same->second].size() <= kMostSeedCopies; ++same) {
            places[same->second].push_back(i + 1 - length_);
        }
        job.tick(40);
    }

    for (Index k = 0; k < Index(places.size()); ++k) {
        if (places[k].size() > kMostSeedCopies) continue;
        for (const Index i : places[k]) {
            if (!bans || !bans->has(i, k * length_)) matches_.push_back({i, k * length_, seeds_, 0, 0});
        }
        ++seeds_;
    }
    const double links = 0.5 * double(matches_.size()) * double(matches_.size());
    if (links * kCellsPerSeedLink > double(a.size) * b.size) matches_.clear(), seeds_ = 0;
}

// Returns the least loss between two matches, if no seed between them is matched.
Score SeedChains::link(const SeedMatch& x, const SeedMatch& y) const {
    const Index shift = (y.i - y.j) - (x.i - x.j), edits = std::max(y.seed - x.seed - 1, 1);
    if (shift == 0) return skipping(x, y);
    if (shift < 0) return std::max(edit_ * edits, gain_ * -shift);

    // The longest of n deletions has an n-th of the shift, and each other one is an edit.
    Score least = edit_ * std::min(edits + kMostDeletionsTried, seeds_ + 1);
    for (Index n = edits; edit_ * n < least; ++n) {
        least = std::min(least, deleting_[(shift - 1) / n + 1] + edit_ * (n - 1));
    }
    return least;
}

void SeedChains::chain(Job& job) {
    const Index count = Index(matches_.size());
    least_loss_ = unseeded();
    for (Index k = 0; k < count; ++k) {
        SeedMatch& y = matches_[k];
        y.before = head(y);
        for (Index earlier = k - 1; earlier >= 0; --earlier) {
            const SeedMatch& x = matches_[earlier];
            if (skipping(x, y) >= y.before) break;
            if (precedes(x, y) && x.before + skipping(x, y) < y.before) {
                y.before = std::min(y.before, x.before + link(x, y));
            }
        }
        least_loss_ = std::min(least_loss_, y.before + tail(y));
        job.tick(count);
    }
    for (Index k = count - 1; k >= 0; --k) {
        SeedMatch& x = matches_[k];
        x.after = tail(x);
        for (Index later = k + 1; later < count; ++later) {
            const SeedMatch& y = matches_[later];
            if (skipping(x, y) >= x.after) break;
            if (precedes(x, y) && y.after + skipping(x, y) < x.after) x.after = std::min(x.after, y.after + link(x, y));
        }
        job.tick(count);
    }
}

// The band is the staircase around a rectangle for each link that loses little enough, so two corners of each suffice.
Band SeedChains::band(Score lowest, Job& job) const {
    const Score allowed = perfect_ - std::max(lowest, -perfect_);
    if (allowed >= unseeded()) return Band::whole(rows_, columns_);
    Band band(rows_, columns_);
    const auto cover = [&](Index top, Index left, Index bottom, Index right) {
        band.cover(top, top, {left, right});
        band.cover(bottom, bottom, {left, right});
    };
    cover(0, 0, 0, 0);
    cover(rows_, columns_, rows_, columns_);
    for (auto x = matches_.begin(); x != matches_.end(); ++x) {
        if (x->before + x->after > allowed) continue;
        if (head(*x) + x->after <= allowed) cover(0, 0, x->i + length_, x->j + length_);
        if (x->before + tail(*x) <= allowed) cover(x->i, x->j, rows_, columns_);
        for (auto y = x + 1; y != matches_.end() && x->before + skipping(*x, *y) <= allowed; ++y) {
            const Score spare = allowed - x->before - y->after;
            if (precedes(*x, *y) && skipping(*x, *y) <= spare && link(*x, *y) <= spare) {
                cover(x->i, x->j, y->i + length_, y->j + length_);
            }
        }
        job.tick(matches_.size());
    }
    band.close();
    return band;
}

}  // namespace align

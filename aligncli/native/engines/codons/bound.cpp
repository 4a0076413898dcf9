#include "engines/codons/bound.hpp"

#include <numeric>

namespace align {
namespace {

constexpr Score kNarrowScores = 65000;
constexpr Score kFinestGain = 1024, kCoarsestGain = 40;  // in units of a lane, where costs must be rounded
constexpr Score kDeepestGains = 1 << 22;                 // how far below 0 the bound follows the scores
constexpr Index kIntronBlock = 24, kLeastCodonTier = 32, kRowsPerCall = 128;
constexpr size_t kCodonMaximaBytes = size_t{24} << 20;
constexpr uint8_t kNoCodon = kCodes - 2, kAnyCodon = kCodes - 1;  // rows of the profile that no letter has

// Returns the score of some alignment that the mode allows.
Score plain_score(const CodonPair& pair) {
    const CodonModel& model = pair.model;
    const Index n = model.ends.a_start || model.ends.a_end ? 0 : pair.dna.size, m = pair.protein.size;
    if (model.ends.stop_anywhere()) return 0;
    return -(m ? model.insertion[m] : 0) - (n / 3 ? model.deletion[n / 3] : 0) - (n % 3 ? model.frameshift : 0);
}

}  // namespace

CodonBound::CodonBound(const CodonPair& pair, bool trace, Job& job) : pair(pair) {
    const CodonModel& model = pair.model;
    ensure(model.deletion.longest() >= pair.dna.size / 3 && model.insertion.longest() >= pair.protein.size &&
               (!model.intron || model.intron->longest() >= pair.dna.size),
           "a table of gap costs is too short");
    lower = plain_score(pair);
    choose_scale();
    fit_chords();
    choose_tiers(trace, job);
    run(job);
}

int32_t CodonBound::cost(Score value) const {
    return int32_t(std::min<Score>(value / grain_ - (value % grain_ < 0), dearest()));
}

// The grain divides the scores of pairs if it can, since an error in those would add up along the whole protein.
void CodonBound::choose_scale() {
    const CodonModel& model = pair.model;
    for (Index j = 0; j < pair.protein.size; ++j) residues_ |= 1u << pair.protein[j];
    std::array<Score, kCodes> best{};
    Score common = 0, dearest_cost = model.frameshift;
    for (int y = 0; y < kCodes; ++y) {
        if (!(residues_ >> y & 1)) continue;
        best[y] = kUnreachable;
        for (const uint8_t x : model.coded) {
            const Score score = model.matrix[x][y];
            best[y] = std::max(best[y], score), dearest_cost = std::max(dearest_cost, -score);
            if (common != 1 && (!common || score % common)) common = std::gcd(common, score);
        }
        gain = std::max(gain, best[y]);
    }
    Score top = 0;
    gains.resize(pair.protein.size);
    for (Index j = 0; j < pair.protein.size; ++j) top += std::max<Score>(gains[j] = best[pair.protein[j]], 0);
    top = std::min(top, gain * (pair.dna.size / 3));

    exact = !model.intron && !pair.bans && !model.tolerance && model.deletion.is_line() && model.insertion.is_line();
    if (exact) {
        common = std::gcd(common, model.frameshift);
        for (const LengthCost* gap : {&model.deletion, &model.insertion}) {
            common = std::gcd(common, std::gcd((*gap)[1], (*gap)[2]));
            dearest_cost = std::max(dearest_cost, (*gap)[1]);
        }
        const Score extend = model.insertion[2] - model.insertion[1];
        dearest_cost = std::max(dearest_cost, extend * (pair.protein.size / 2 + 32));
    }

    // A way that is raised to the floor still ends below `lower`.
    const Score step = std::max({gain, common, model.frameshift / 4, Score{1}});
    const Score depth = Score(std::min<Int128>(-lower, Int128(step) * kDeepestGains));
    const Score below = model.ends.stop_anywhere() ? 0 : depth + top, range = below + top + 2 * step;
    const auto grain_within = [&](Score room) {
        const Score least = std::max(range / room + 1, exact ? 1 : step / kFinestGain);
        if (exact || common < least) return std::max(common, least);
        Score parts = std::min(common / least, kFinestGain);
        while (common % parts) --parts;
        return common / parts;
    };
    grain_ = grain_within(kNarrowScores);
    const bool whole = common % grain_ == 0;
    narrow_ = whole && step / grain_ < INT16_MAX / 2 &&
              (exact ? dearest_cost / grain_ < INT16_MAX : grain_ == 1 || step / grain_ >= kCoarsestGain);
    if (!narrow_) grain_ = grain_within(kWideScores / 2);
    exact &= common % grain_ == 0 && dearest_cost / grain_ < dearest() && depth == -lower;

    // In 16 bits the floor lies so far above `never` that no pair lifts a cell from there to above it.
    rows_.never = narrow_ ? INT16_MIN : -2 * kWideScores;
    const int32_t lowest = below ? -int32_t(below / grain_) - 1 : 0;
    zero_ = narrow_ ? INT16_MIN + int32_t(gain / grain_) - lowest : 0;
    floor_ = zero_ + lowest;
}

void CodonBound::fit_chords() {
    const CodonModel& model = pair.model;
    const Index n = pair.dna.size, m = pair.protein.size;
    const uint64_t steepest = uint64_t(narrow_ ? INT16_MAX : kWideCost) << Chord::kBits;
    const Score close = gain / 32;
    constexpr uint64_t kAll = ~uint64_t{0}, kWhole = kAll << Chord::kBits;

    // A chord is opened at the length `from`, and then takes `stride` more in each turn.
    const auto in_lanes = [&](const Chord& chord, Index from, Index stride, uint64_t mask, uint64_t limit) {
        const uint64_t slope = uint64_t(std::min<Int128>(chord.slope * stride / grain_, limit)) & mask;
        const Int128 fall = Int128(slope) * (chord.first - from) + (Int128(stride) << Chord::kBits) - 1;
        const Score open = chord.at_first / grain_ - Score(fall / stride >> Chord::kBits) - (uint32_t(slope) != 0);
        // Rounding may take a line without an opening cost below 0. A whole slope needs no such allowance.
        if (open < 0) return LaneChord{0, open == -1 && uint32_t(slope) ? slope & kWhole : 0};
        return LaneChord{int32_t(std::min<Score>(open, dearest())), slope};
    };

    rows_.frameshift = cost(model.frameshift);
    rows_.deletions[0] = {dearest(), 0};
    for (const Chord& chord : model.deletion.chords(n / 3, kCodonChords, 0, close)) {
        rows_.deletions[rows_.deletion_count++] = in_lanes(chord, 1, 1, kAll, steepest);
    }
    rows_.deletion_count = std::max(rows_.deletion_count, 1);

    // Wide lanes do not saturate, so an insertion across a whole row must stay within their range.
    const uint64_t across = narrow_ ? steepest : uint64_t(4 * kWideCost / (m + 64)) << Chord::kBits;
    std::fill_n(rows_.insertions, kInsertionChords, LaneChord{dearest(), 0});
    for (const Chord& chord : model.insertion.chords(m, kInsertionChords, 0, close)) {
        rows_.insertions[rows_.insertion_count++] = in_lanes(chord, 1, 1, kWhole, across);
    }

    if (!model.intron) return;
    // A step with d whole blocks between its ends has an intron of at least d blocks less two bases.
    rows_.block = std::min(kIntronBlock, model.intron->shortest);
    for (const Chord& chord : model.intron->chords(n, kCodonChords, 2, close)) {
        rows_.introns[rows_.intron_count++] = in_lanes(chord, -2, rows_.block, kAll, steepest);
    }
    rows_.classes = n && *std::max_element(pair.dna.codes, pair.dna.codes + n) > 3 ? kBaseClasses : 4;
}

void CodonBound::choose_tiers(bool trace, const Job& job) {
    const Index n = pair.dna.size, m = pair.protein.size, lanes = pair.model.kernels->vector_bytes / lane_bytes();
    rows_.segments = m / lanes + 1;
    plane_ = size_t(rows_.segments) * lanes;
    places_.resize(m + 1);
    for (Index lane = 0, j = 0; j <= m; ++lane) {
        for (Index k = rows_.segments - 1; k >= 0 && j <= m; --k) places_[j++] = k * lanes + lane;
    }
    rows_.first_column = places_[0], rows_.last_column = places_[m];

    const size_t plane_bytes = plane_ * lane_bytes();
    const size_t most = std::max<size_t>(std::min(kCodonMaximaBytes, job.memory / 8) / (plane_bytes + 4), 1);
    height = exact && !trace ? n + 1 : std::max(kLeastCodonTier, Index(n / most + 1));
    tiers = n / height + 1;
    const size_t working = kCodes + 10 + 3 * rows_.deletion_count + (1 + 2 * rows_.classes) * (2 + rows_.intron_count);
    job.require((tiers + working) * plane_bytes + 4 * size_t(tiers) + 12 * plane_);
}

CodonBound::Planes CodonBound::planes(size_t count, int32_t number) const {
    Planes made(count * plane_ * lane_bytes());
    fill(made, 0, count, number);
    return made;
}

void CodonBound::fill(const Planes& planes, size_t first, size_t count, int32_t number) const {
    if (narrow_) std::fill_n(reinterpret_cast<int16_t*>(at(planes, first)), count * plane_, int16_t(number));
    if (!narrow_) std::fill_n(reinterpret_cast<int32_t*>(at(planes, first)), count * plane_, number);
}

void CodonBound::describe_introns(Index i, SignalCosts& donors, SignalCosts& acceptors, CodonRow& row) const {
    const Sequence dna = pair.dna;
    const bool starts = i + 2 <= dna.size, ends = i >= 2;
    row.next = i < dna.size ? std::min<uint8_t>(dna[i], 4) : 0, row.previous = i ? std::min<uint8_t>(dna[i - 1], 4) : 0;
    const CodonModel& model = pair.model;
    const uint8_t* const started =
        &model.amino_acids[starts ? model.bases[dna[i]] << 8 | model.bases[dna[i + 1]] << 4 : 0];
    const uint8_t* const ended = &model.amino_acids[ends ? model.bases[dna[i - 2]] << 4 | model.bases[dna[i - 1]] : 0];
    for (int base = 0; base < 4; ++base) {
        row.started[base] = starts ? started[1 << base] : kNoCodon,
        row.ended[base] = ends ? ended[256 << base] : kNoCodon;
    }
    row.started[4] = row.ended[4] = kAnyCodon;
    const Score most = dearest();
    for (int phase = 0; phase < 3; ++phase) {
        row.opening[phase] = int32_t(std::min(donors[i + phase], most));
        row.closing[phase] = int32_t(std::min(acceptors[phase ? i - 3 + phase : i], most));
    }
}

void CodonBound::run(Job& job) {
    const CodonModel& model = pair.model;
    const Sequence dna = pair.dna, protein = pair.protein;
    const Index n = dna.size, m = protein.size;

    const Planes profile = planes(kCodes + 1, -dearest());  // the last is for a row with bans
    for (const uint8_t x : model.coded) {
        std::array<int32_t, kCodes> scores{};
        for (int y = 0; y < kCodes; ++y) scores[y] = residues_ >> y & 1 ? -cost(-model.matrix[x][y]) : 0;
        for (Index j = 0; j < m; ++j) put(profile, x * plane_ + places_[j], scores[protein[j]]);
    }
    for (Index j = 0; rows_.classes == kBaseClasses && j < m; ++j) {
        put(profile, kAnyCodon * plane_ + places_[j], -cost(-gains[j]));
    }

    const Planes ending = planes(2, floor_);  // in the last row, and in the others
    for (Index j = model.ends.b_end ? 0 : m; j <= m; ++j) put(ending, places_[j], zero_);
    if (model.ends.a_end) put(ending, plane_ + places_[m], zero_);

    const size_t kinds = rows_.intron_count ? 1 + 2 * rows_.classes : 0, gaps = 3 * rows_.deletion_count;
    const Planes state = planes(5 + gaps + kinds * (2 + rows_.intron_count), rows_.never);
    rows_.profile = profile.data(), rows_.best = at(state, 0), rows_.jumped = at(state, 4);
    rows_.deleted = at(state, 5), rows_.landed = at(state, 5 + gaps);
    rows_.spliced = at(state, 5 + gaps + kinds), rows_.held = at(state, 5 + gaps + 2 * kinds);
    maxima_ = planes(tiers + 1, rows_.never);
    rows_.columns = at(maxima_, tiers);
    highest_.resize(tiers);

    std::vector<Signal> signals[] = {model.donors, model.acceptors};
    for (auto& side : signals) {
        for (Signal& signal : side) signal.second = cost(signal.second);
    }
    SignalCosts donors(dna, signals[0], false), acceptors(dna, signals[1], true);

    const auto sweep = narrow_ ? model.kernels->codon_kernels->narrow : model.kernels->codon_kernels->wide;
    const size_t plane_bytes = plane_ * lane_bytes(), work = plane_ * (1 + kinds / 4 + gaps / 8) / 8 + 10;
    CodonRow rows[kRowsPerCall];
    rows_.rows = rows;
    for (Index last = n; last >= 0; last -= rows_.count) {
        // The last row, and each that has bans, gets a call of its own.
        const Index tier = last / height;
        Index first = last == n ? n : std::max(tier * height, last - kRowsPerCall + 1);
        Items<const Bans::Pair> banned{};
        if (pair.bans && (banned = pair.bans->of_letters(first + 2, last + 3)).size) {
            first = std::min(banned[banned.size - 1].first - 1, last);
            banned = pair.bans->of_letters(first + 2, last + 3);
        }
        for (Index i = last; i >= first; --i) {
            const uint8_t amino_acid = i + 3 <= n ? model.amino_acid(dna[i], dna[i + 1], dna[i + 2]) : kNoCodon;
            rows[last - i].scores = profile.data() + amino_acid * plane_bytes;
        }
        for (Index i = last; kinds && i >= first; --i) describe_introns(i, donors, acceptors, rows[last - i]);
        if (banned.size) {
            std::copy_n(static_cast<const char*>(rows[0].scores), plane_bytes, at(profile, kCodes));
            for (const Bans::Pair& ban : banned) put(profile, kCodes * plane_ + places_.at(ban.second), -dearest());
            rows[0].scores = at(profile, kCodes);
        }
        rows_.count = last + 1 - first, rows_.done = n - last;
        rows_.ending = at(ending, last != n), rows_.tier = at(maxima_, tier);
        highest_[tier] = sweep(rows_);
        job.set_progress(double(n - last) / (n + 1));
        job.tick(rows_.count * work);
    }
    find_upper(state);
}

void CodonBound::find_upper(const Planes& last_rows) {
    const Ends ends = pair.model.ends;
    upper = ends.a_start ? in_column(0) : kUnreachable;
    for (Index j = 0; j <= (ends.b_start ? pair.protein.size : 0); ++j) {
        upper = std::max(upper, unscaled(get(last_rows, (pair.dna.size & 3) * plane_ + places_[j])));
    }
    if (ends.local) upper = unscaled(*std::max_element(highest_.begin(), highest_.end()));
}

}  // namespace align

#include "engines/seeds/forced.hpp"

#include <cmath>

#include "engines/seeds/words.hpp"
#include "engines/strips/problem.hpp"

namespace align {
namespace {

constexpr Score kTiedSteps = 4096;  // an alignment that ties may fall short by the tolerance this often
constexpr Score kNoLoss = INT64_MIN / 2;

// Short words prove more for each letter, until too many of them recur by chance.
Index best_word_length(Sequence own, Sequence other) {
    const double equal = chance_of_equal(own, other);
    const auto proof = [&](Index length) { return std::exp(-1.5 * other.size * std::pow(equal, length)) / length; };
    Index best = kLongestWord;
    for (Index length = 2; length < kLongestWord; ++length) best = proof(length) > proof(best) ? length : best;
    return best;
}

// One word, and what the path does along it.
struct Stretch {
    Score loss = 0;
    Index partner = -1;   // the position that its first letter is paired with, if any
    bool recurs = false;  // another alignment might keep it whole
};

class Stretches {
public:
    Stretches(const Shortfalls& losses, Sequence a, Sequence b)
        : losses_(losses),
          a_(a),
          b_(b),
          own_(losses.words_of_a ? a : b),
          other_(losses.words_of_a ? b : a),
          stretches_(own_.size / losses.word + 1) {}

    // A gap's loss goes to the stretch of the letter after it.
    void follow(const Path& path) {
        const Index word = losses_.word;
        const Words words(word);
        Index i = path.a_start, j = path.b_start;
        const Index &along = losses_.words_of_a ? i : j, &across = losses_.words_of_a ? j : i;
        for (auto run = path.runs.rbegin(); run != path.runs.rend(); ++run) {
            if (run->move != Move::Pair) {
                (run->move == Move::Delete ? i : j) += run->length;
                stretches_[along / word].loss += losses_.gap(run->length);
                continue;
            }
            for (Index left = run->length, number = along / word; left > 0; ++number) {
                const Index count = std::min(left, (number + 1) * word - along);
                const bool perfect =
                    losses_.equal_is_best && left >= kLongestWord && words.at(a_, i) == words.at(b_, j);
                for (Index k = 0; !perfect && k < count; ++k) {
                    stretches_[number].loss += 2 * (losses_.best - losses_.matrix[a_[i + k]][b_[j + k]]);
                }
                if (along == number * word) stretches_[number].partner = across;
                i += count, j += count, left -= count;
            }
        }
        // At a free end, a rival can leave a word unfinished, or differ without a gap.
        const Ends ends = losses_.ends;
        const Score before = Score(path.a_start) + path.b_start, after = Score(a_.size - i) + (b_.size - j);
        stretches_.front().loss += before * losses_.best + losses_.spoiling * (ends.a_start || ends.b_start);
        stretches_.back().loss += after * losses_.best + losses_.spoiling * (ends.a_end || ends.b_end);
    }

    // Marks each word that the other sequence has anywhere but where the path pairs it. In doubt, it marks.
    void find_recurrences(Job& job) {
        const Index word = losses_.word, count = (own_.size - kLongestWord) / word + 1;
        const Words words(word);
        const int bits = 33 - __builtin_clz(count), filter_bits = bits + 4;
        const size_t mask = (size_t{1} << bits) - 1;
        std::vector<Index> numbers(mask + 1, -1);
        std::vector<uint64_t> filter((size_t{1} << filter_bits) / 64 + 1);
        const auto slot_of = [&](Word letters) {
            size_t slot = Words::hash(letters) >> (64 - bits);
            while (numbers[slot] >= 0 && words.at(own_, numbers[slot] * word) != letters) slot = (slot + 1) & mask;
            return slot;
        };
        for (size_t number = count; number < stretches_.size(); ++number) stretches_[number].recurs = true;
        for (Index number = 0; number < count; ++number) {
            const Word letters = words.at(own_, number * word);
            const uint64_t bit = Words::hash(letters) >> (64 - filter_bits);
            filter[bit / 64] |= uint64_t{1} << bit % 64;
            Index& known = numbers[slot_of(letters)];
            if (known >= 0) stretches_[known].recurs = stretches_[number].recurs = true;
            known = number;
        }

        constexpr Index kPart = 1 << 10;
        Index paired = 0;
        const auto scan = [&](Sequence part, Index offset, Index positions) {
            Index passed[kPart], size = 0;  // gathered first, since no processor could predict a branch for them
            for (Index j = 0; j < positions; ++j) {
                const uint64_t bit = Words::hash(words.at(part, j)) >> (64 - filter_bits);
                passed[size] = j;
                size += filter[bit / 64] >> bit % 64 & 1;
            }
            for (const Index j : Items<Index>{passed, size}) {
                // The word that is paired here has been compared with all others.
                while (paired < count && stretches_[paired].partner < offset + j) ++paired;
                const Word letters = words.at(part, j);
                const bool own = paired < count && stretches_[paired].partner == offset + j;
                if (own && words.at(own_, paired * word) == letters) continue;
                const Index number = numbers[slot_of(letters)];
                if (number >= 0 && stretches_[number].partner != offset + j) stretches_[number].recurs = true;
            }
        };
        const Index body = other_.size - kLongestWord;
        for (Index start = 0; start < body; start += kPart) {
            scan({other_.codes + start, other_.size - start}, start, std::min(kPart, body - start));
            job.tick(4 * kPart);
        }
        uint8_t tail[2 * kLongestWord] = {};
        std::memcpy(tail, other_.codes + body, kLongestWord);
        scan({tail, sizeof tail}, body, kLongestWord - word + 1);
    }

    // From each side, the most by which the path's loss exceeds what a rival must lose, over any run of
    // stretches that ends here and has a loss at all. The furthest one may lie in it only in part.
    std::vector<Anchor> forced(Index apart) const {
        const auto advance = [this](Score excess, const Stretch& stretch) {
            excess = std::max(excess + stretch.loss - (stretch.recurs ? 0 : losses_.spoiling), kNoLoss);
            return stretch.loss > 0 ? std::max(excess, stretch.loss) : excess;
        };
        std::vector<bool> safe_after(stretches_.size());
        Score excess = kNoLoss;
        for (size_t k = stretches_.size(); k-- > 0; excess = advance(excess, stretches_[k])) {
            safe_after[k] = excess < -losses_.margin;
        }
        std::vector<Anchor> pairs;
        Index next = 0;
        excess = kNoLoss;
        for (size_t k = 0; k < stretches_.size(); excess = advance(excess, stretches_[k++])) {
            const Stretch& stretch = stretches_[k];
            const Index along = Index(k) * losses_.word;
            if (along < next || stretch.loss > 0 || stretch.partner < 0) continue;
            if (!safe_after[k] || excess >= -losses_.margin) continue;
            pairs.push_back(losses_.words_of_a ? Anchor{along, stretch.partner} : Anchor{stretch.partner, along});
            next = along + apart;
        }
        return pairs;
    }

private:
    const Shortfalls& losses_;
    const Sequence a_, b_, own_, other_;
    std::vector<Stretch> stretches_;
};

}  // namespace

Shortfalls::Shortfalls(const Matrix& matrix, std::function<Score(Index)> gap_cost, Ends ends, Score tolerance,
                       bool concave, Sequence a, Sequence b)
    : matrix(matrix), ends(ends), margin(kTiedSteps * tolerance), gap_(std::move(gap_cost)) {
    const uint32_t a_letters = letters_of(a), b_letters = letters_of(b);
    Score unequal = INT64_MIN / 4;
    for (int x = 0; x < kPadding; ++x) {
        for (int y = 0; y < kPadding && (a_letters >> x & 1); ++y) {
            if (!(b_letters >> y & 1)) continue;
            best = std::max(best, matrix[x][y]);
            if (x != y) unequal = std::max(unequal, matrix[x][y]);
        }
    }
    for (int x = 0; x < kPadding; ++x) equal_is_best &= !((a_letters & b_letters) >> x & 1) || matrix[x][x] == best;

    // An overhang must not gain, and one of the words' own sequence must lose as much as they do.
    const bool a_free = ends.a_start || ends.a_end, b_free = ends.b_start || ends.b_end;
    words_of_a = a_free == b_free ? a.size <= b.size : b_free;
    if (ends.stop_anywhere() || ((a_free || b_free) && best < 0)) return;
    if (std::min(a.size, b.size) < kLongestWord) return;
    word = words_of_a ? best_word_length(a, b) : best_word_length(b, a);

    Score least = std::min(2 * (best - unequal), gap(1));
    if (a_free && b_free) least = std::min(least, best * word);
    for (Index length = 2, longest = std::max(a.size, b.size), spoilt = 2; length <= longest; ++spoilt) {
        // A concave cost for each word is least for the shortest gaps or for the longest.
        if (const Index skipped = (longest - length) / word - 1; concave && spoilt == 3 && skipped > 0) {
            length += skipped * word, spoilt += skipped;
        }
        Score cheapest = INT64_MAX;
        for (const Index last = std::min(length + word - 1, longest); length <= last; ++length) {
            cheapest = std::min(cheapest, gap(length));
        }
        if (cheapest < __int128(least) * spoilt) least = cheapest / spoilt;
    }
    spoiling = least > margin ? least : 0;
}

std::vector<Anchor> forced_pairs(const Shortfalls& losses, const Path& path, Sequence a, Sequence b, Index apart,
                                 Job& job) {
    Stretches stretches(losses, a, b);
    stretches.follow(path);
    stretches.find_recurrences(job);
    return stretches.forced(apart);
}

}  // namespace align

// Binds the evidence for a placement and the search for its other copies. _core.pyi documents them.
#include "bindings/convert.hpp"
#include "bindings/results.hpp"
#include "stats/copies.hpp"
#include "stats/support.hpp"

namespace align {
namespace {

using ModelFields = std::tuple<std::vector<std::vector<float>>, float, float>;

template <class Row>
std::array<float, kCodes> padded(const Row& row) {
    std::array<float, kCodes> values{};
    std::copy_n(row.begin(), std::min<size_t>(row.size(), kCodes), values.begin());
    return values;
}

Evidence evidence_of(const std::vector<ModelFields>& models, const std::vector<float>& information, bool nucleotides,
                     Index toy_length) {
    Evidence evidence{{}, padded(information), nucleotides, toy_length};
    for (const auto& [pairs, match, gap] : models) {
        DivergenceModel& model = evidence.models.emplace_back(DivergenceModel{{}, match, gap});
        for (size_t code = 0; code < std::min<size_t>(pairs.size(), kCodes); ++code) {
            model.pairs[code] = padded(pairs[code]);
        }
    }
    return evidence;
}

// What a query's one result must meet to need no further look.
struct Criteria {
    double places;          // 0 if each result has only its own reference
    double most_chance;     // a result above this logarithm is no placement
    double clear_chance;    // and one above this is in doubt
    double tolerance;       // for the ends
    Index longest_clip;     // letters at either end of B
    bool each_pair_counts;  // a result that is no placement needs a look, even beside one that is
    bool unique;            // the place must have no other copy
    Score clear_lead;       // a rival that is further behind takes nothing from the mapping quality
};

class Sorter {
public:
    Sorter(const Hits& found, const Evidence& evidence, const Criteria& criteria, const KmerIndex* index)
        : found_(found), evidence_(evidence), criteria_(criteria), index_(index) {}

    // Of a row's hits [first, last), the one that is its plain placement, if there is one.
    std::optional<size_t> plain_hit(size_t first, size_t last) {
        std::optional<size_t> placed;
        for (size_t k = first; k < last; ++k) {
            const Result result = found_[k];
            const Path& path = *result.path;
            const Index a_length = result.a_codes.size, b_length = result.b_codes.size;
            const Columns columns{result.cigar,
                                  {result.a_codes.codes + path.a_start, path.a_end - path.a_start},
                                  {result.b_codes.codes + path.b_start, path.b_end - path.b_start},
                                  path.b_start == 0,
                                  a_length,
                                  b_length};
            const double places = criteria_.places ? criteria_.places : double(a_length) * found_.all->strands.size();
            const Support support = weigh(evidence_, columns, places, criteria_.tolerance);
            if (support.log_chance > criteria_.most_chance && !criteria_.each_pair_counts) continue;
            const bool clipped = std::max(path.b_start, b_length - path.b_end) > criteria_.longest_clip;
            if (placed || support.log_chance > criteria_.clear_chance || !support.whole() || clipped) return {};
            placed = k;
        }
        return placed && (!criteria_.unique || is_unique(*placed)) ? placed : std::nullopt;
    }

private:
    bool is_unique(size_t k) {
        const Hit& hit = found_.hit(k);
        const Result result = found_[k];
        const Path& path = hit.path;
        const Sequence b{result.b_codes.codes + path.b_start, path.b_end - path.b_start};
        const Block::Row& row = found_.all->rows->items[hit.row];
        const bool both = found_.all->strands.size() > 1;
        const bool strand_is_clear = !both || hit.other_strand < path.score - criteria_.clear_lead;
        if (!index_ && strand_is_clear && fills(result.a_codes, path.a_end - path.a_start)) return true;
        if (!index_) own_index_.build({&result.a_codes, 1}, evidence_.nucleotides);
        const auto copies =
            index_ ? index_->copies({hit.reference, path.a_start, path.a_end, b}, {row.start, row.stop, both})
                   : own_index_.copies({0, path.a_start, path.a_end, b}, {0, 1, both});
        return copies && copies->empty();
    }

    const Hits& found_;
    const Evidence& evidence_;
    const Criteria criteria_;
    const KmerIndex* const index_;
    KmerIndex own_index_;
};

auto sort_hits(const Hits& found, const Evidence& evidence, const KmerIndex* index, double places, double most_chance,
               double clear_chance, double tolerance, Index longest_clip, bool each_pair_counts, bool unique,
               Score clear_lead) {
    std::vector<size_t> plain, others, other_rows;
    unlocked([&] {
        const Criteria criteria{places,       most_chance,      clear_chance, tolerance,
                                longest_clip, each_pair_counts, unique,       clear_lead};
        Sorter sorter(found, evidence, criteria, index);
        for (size_t row = 0, first = 0, last = 0; row < found.all->rows->items.size(); ++row, first = last) {
            while (last < found.size() && size_t(found.hit(last).row) == row) ++last;
            if (const std::optional<size_t> k = sorter.plain_hit(first, last)) {
                plain.push_back(*k);
                continue;
            }
            other_rows.push_back(row);
            for (size_t k = first; k < last; ++k) others.push_back(k);
        }
    });
    return std::tuple(std::move(plain), std::move(others), std::move(other_rows));
}

nb::object copies(const KmerIndex& index, int64_t record, Index a_start, Index a_end, const nb::bytes& b, int64_t start,
                  int64_t stop, bool both_strands) {
    const auto found = index.copies({record, a_start, a_end, to_sequence(b)}, {start, stop, both_strands});
    if (!found) return nb::none();
    nb::list listed;
    for (const Copy& copy : *found) listed.append(nb::make_tuple(copy.record, copy.opposite, copy.start, copy.end));
    return listed;
}

}  // namespace

void bind_placement(nb::module_& module) {
    nb::class_<Evidence>(module, "Evidence")
        .def("__init__",
             [](Evidence* self, const std::vector<ModelFields>& models, const std::vector<float>& information,
                bool nucleotides,
                Index toy_length) { new (self) Evidence(evidence_of(models, information, nucleotides, toy_length)); })
        .def("weigh", [](const Evidence& evidence, std::string_view cigar, const nb::bytes& a, const nb::bytes& b,
                         bool starts_b, Index a_length, Index b_length, double places, double tolerance) {
            const Columns columns{cigar, to_sequence(a), to_sequence(b), starts_b, a_length, b_length};
            const Support support = weigh(evidence, columns, places, tolerance);
            return std::tuple(support.log_chance, support.first, support.last, support.column_count);
        });
    nb::class_<KmerIndex>(module, "KmerIndex")
        .def(
            "__init__",
            [](KmerIndex* self, const Sequences& records, bool nucleotides) {
                unlocked([&] {
                    new (self) KmerIndex({records.items.data(), Index(records.items.size())}, nucleotides);
                });
            },
            nb::keep_alive<1, 2>())
        .def("copies", &copies);
    module.def("sort_hits", &sort_hits, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg());
}

}  // namespace align

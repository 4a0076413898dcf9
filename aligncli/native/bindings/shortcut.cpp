// One short pair in a single call, from two strs to the result. What calls for a message is left to Python.
#include <list>

#include "bindings/results.hpp"
#include "core/buffer.hpp"
#include "engines/batch/split.hpp"

namespace align {
namespace {

constexpr size_t kLongest = 4096, kLongestSplit = 1 << 15;  // a pair between the two is only split here
constexpr size_t kWorthUnlocking = 600;                     // letters of both

// How pairs of one alphabet are aligned, if their longer sequence is from `shortest` to `longest`.
struct Route {
    bool protein;
    size_t shortest, longest;
    const AffineModel* model;
    nb::object owner;  // of the model
    ResultMaker maker;
    Translation codes, complements;
    uint32_t lacking;  // a bit for each code that calls for a warning
    std::string signs;
    size_t memory;
    int threads;
    std::vector<nb::object> engines;  // the name of each method
};

bool looks_like_bases(std::string_view letters) {
    const Composition counts = composition(letters);
    return 10 * counts.others <= counts.total;
}

class Shortcut {
public:
    Shortcut(nb::object a, nb::object b, std::string protein_only)
        : a_(a), b_(b), protein_only_(std::move(protein_only)) {}

    void learn(bool protein, size_t shortest, size_t longest, const AffineModel& model, const ResultMaker& maker,
               const nb::bytes& codes, const nb::bytes& complements, uint32_t lacking, std::string signs,
               std::vector<nb::object> engines, const Job& job) {
        if (signs.empty()) throw std::invalid_argument("no strand");
        routes_.push_back({protein, shortest, longest, &model, nb::find(model), maker, to_translation(codes),
                           to_translation(complements), lacking, signs, job.memory, job.threads, engines});
    }

    template <bool kTrace>
    nb::object solve(nb::handle a_text, nb::handle b_text) {
        Route* const route = route_for(a_text, b_text);
        if (!route) return nb::none();
        const std::string_view a_letters = view_of(a_text), b_letters = view_of(b_text);
        if (route->longest > kLongest) return split<kTrace>(*route, a_text, b_text);
        uint8_t a_codes[kLongest], b_codes[kLongest], turned[kLongest];
        const Sequence a{a_codes, Index(a_letters.size())}, plus{b_codes, Index(b_letters.size())},
            minus{turned, plus.size};
        uint32_t seen = encode(a_letters, route->codes, a_codes) | encode(b_letters, route->codes, b_codes);
        if (route->signs != "+") seen |= reverse_complement(plus, route->complements, turned);
        if (seen & route->lacking) return nb::none();

        std::optional<Path> best;
        Effort effort;
        bool reversed = false;
        try {
            std::optional<nb::gil_scoped_release> release;
            if (a_letters.size() + b_letters.size() > kWorthUnlocking) release.emplace();
            Job job(route->memory, route->threads, [](double) {});
            for (const char sign : route->signs) {
                Effort spent;
                Path path = optimal_path(*route->model, a, sign == '-' ? minus : plus, kTrace, job, spent);
                if (!best || path.score > best->score) best = std::move(path), effort = spent, reversed = sign == '-';
            }
        } catch (const std::exception&) {
            return nb::none();  // it will fail again, and be put into words
        }
        if (!kTrace) return route->maker.score(best->score);

        const nb::handle engine = route->engines.at(size_t(method_of(effort)));
        char cigar[4 * kLongest + Path::kCigarSlack];
        Tally tally;
        const char* const end = best->write_cigar(a, reversed ? minus : plus, cigar, tally);
        return route->maker.make(*best, {cigar, size_t(end - cigar)}, reversed, engine, record_of_letters(a_, a_text),
                                 record_of_letters(b_, b_text), nb::object());
    }

private:
    // The route has one strand, and its last engine is the split.
    template <bool kTrace>
    nb::object split(Route& route, nb::handle a_text, nb::handle b_text) {
        const std::string_view a_letters = view_of(a_text), b_letters = view_of(b_text);
        if (std::min(a_letters.size(), b_letters.size()) <= kLongest) return nb::none();
        const Buffer<uint8_t> a_codes(a_letters.size()), b_codes(b_letters.size());
        const Sequence a{a_codes.data(), Index(a_letters.size())}, b{b_codes.data(), Index(b_letters.size())};
        const uint32_t seen =
            encode(a_letters, route.codes, a_codes.data()) | encode(b_letters, route.codes, b_codes.data());
        if (seen & route.lacking) return nb::none();
        std::optional<Split> found;
        try {
            nb::gil_scoped_release release;
            Job job(route.memory, route.threads, [](double) {});
            found = align_split(*route.model, nullptr, a, b, false, job);
        } catch (const std::exception&) {
            return nb::none();
        }
        if (!found) return nb::none();
        if (!kTrace) return route.maker.score(found->path.score);

        const Buffer<char> cigar(found->path.cigar_room());
        Tally tally;
        const char* const end = found->path.write_cigar(a, b, cigar.data(), tally);
        const nb::handle engine = found->by_wavefronts ? route.engines.front() : route.engines.back();
        return route.maker.make(found->path, {cigar.data(), size_t(end - cigar.data())}, false, engine,
                                record_of_letters(a_, a_text), record_of_letters(b_, b_text), nb::object());
    }

    // Only for clean letters, whose alphabet is beyond doubt.
    Route* route_for(nb::handle a_text, nb::handle b_text) {
        for (const nb::handle text : {a_text, b_text}) {
            if (!PyUnicode_CheckExact(text.ptr()) || !is_ascii(text)) return nullptr;
            const std::string_view letters = view_of(text);
            if (letters.empty() || letters.size() > kLongestSplit || !plain_letters(letters)) return nullptr;
        }
        const std::string_view a = view_of(a_text), b = view_of(b_text);
        const bool protein = !looks_like_bases(a);
        if (protein == looks_like_bases(b)) return nullptr;
        if (protein && (a.find_first_of(protein_only_) == a.npos || b.find_first_of(protein_only_) == b.npos))
            return nullptr;
        const size_t longer = std::max(a.size(), b.size());
        for (Route& route : routes_) {
            if (route.protein == protein && route.shortest <= longer && longer <= route.longest) return &route;
        }
        return nullptr;
    }

    const nb::object a_, b_;  // blank records
    const std::string protein_only_;
    std::list<Route> routes_;  // one may be in use while another thread adds to them
};

}  // namespace

void bind_shortcut(nb::module_& module) {
    nb::class_<Shortcut>(module, "Shortcut")
        .def(nb::init<nb::object, nb::object, std::string>())
        .def("learn", &Shortcut::learn)
        .def("align", &Shortcut::solve<true>, nb::arg().none(), nb::arg().none())
        .def("score", &Shortcut::solve<false>, nb::arg().none(), nb::arg().none())
        .def_ro_static("LONGEST", &kLongest)
        .def_ro_static("LONGEST_SPLIT", &kLongestSplit);
}

}  // namespace align

#include "bindings/results.hpp"

namespace align {
namespace {

// The lines of `count` results, or None if one is refused.
template <class Next>
nb::object print(const Line& line, const Pricing* pricing, size_t count, Next next) {
    constexpr size_t kSample = 16, kMostGuessed = 1 << 24;
    Printer printer(line, pricing);
    const bool printed = unlocked([&] {
        for (size_t k = 0; k < count; ++k) {
            if (k == kSample) printer.text.room(std::min(printer.text.size() / kSample * count * 9 / 8, kMostGuessed));
            if (!printer.print(next(k))) return false;
        }
        return true;
    });
    return printed ? ascii(printer.text.view()) : nb::none();
}

nb::object print_hits(const Line& line, const Hits& found, const Pricing& pricing) {
    return print(line, &pricing, found.size(), [&](size_t k) { return found[k]; });
}

nb::object print_records(const Line& line, const Records& records) {
    std::vector<const Record*> filled;
    for (const Record& record : records.items) {
        if (!record.letters.empty()) filled.push_back(&record);
    }
    return print(line, nullptr, filled.size(), [&](size_t k) { return Result{nullptr, filled[k]}; });
}

bool accepts_ids(const Slot& slot, const Records& records) {
    return std::all_of(records.items.begin(), records.items.end(),
                       [&](const Record& record) { return slot.accepts(record.id); });
}

}  // namespace

void bind_lines(nb::module_& module) {
    nb::class_<Slot>(module, "Slot")
        .def(nb::init<std::string, std::string_view, std::vector<std::string>, std::string_view, std::string_view,
                      size_t, bool>())
        .def_static("names", [] { return std::vector(std::begin(Slot::kFields), std::end(Slot::kFields)); })
        .def("accepts_ids", &accepts_ids);
    nb::class_<Pricing>(module, "Pricing")
        .def("__init__",
             [](Pricing* self, Score unit, Score sign, bool local, bool renames, std::vector<std::vector<double>> pairs,
                std::vector<double> steps, const nb::bytes& dna, const nb::bytes& rna) {
                 pairs.resize(kCodes);
                 for (std::vector<double>& row : pairs) row.resize(kCodes);
                 new (self) Pricing{unit,
                                    sign,
                                    local,
                                    renames,
                                    std::move(pairs),
                                    std::move(steps),
                                    to_translation(dna),
                                    to_translation(rna)};
             });
    nb::class_<Line>(module, "Printer")
        .def(nb::init<std::vector<Slot>>())
        .def("print_hits", &print_hits)
        .def("print_records", &print_records);
}

}  // namespace align

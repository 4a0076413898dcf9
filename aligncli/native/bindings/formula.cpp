// Evaluates a gap formula at many lengths at once. scheme/gaps/formula.py defines it, and decides what is undefined.
#include <cmath>

#include "bindings/common.hpp"

namespace align {
namespace {

using Values = std::vector<double>;

// Calls use() with the named function. Each gives exactly Python's result, or else a number that is not finite.
template <class Use>
bool with_function(std::string_view name, Use use) {
    if (name == "ln" || name == "log") return use([](double x) { return std::log(x); });
    if (name == "log2") return use([](double x) { return std::log2(x); });
    if (name == "log10") return use([](double x) { return std::log10(x); });
    if (name == "sqrt") return use([](double x) { return std::sqrt(x); });
    if (name == "exp") return use([](double x) { return std::exp(x); });
    return name == "abs" && use([](double x) { return std::abs(x); });
}

template <class Use>
bool with_operator(std::string_view name, Use use) {
    if (name == "+") return use(std::plus());
    if (name == "-") return use(std::minus());
    if (name == "*") return use(std::multiplies());
    if (name == "/") return use(std::divides());
    if (name == "<") return use(std::less());
    if (name == "<=") return use(std::less_equal());
    if (name == ">") return use(std::greater());
    if (name == ">=") return use(std::greater_equal());
    if (name == "==") return use(std::equal_to());
    if (name == "!=") return use(std::not_equal_to());
    if (name == "min") return use([](double x, double y) { return std::min(x, y); });
    if (name == "max") return use([](double x, double y) { return std::max(x, y); });
    if (name == "^") return use([](double x, double y) { return std::pow(x, y); });
    return name == "%" && use([](double x, double y) { return x >= 0 && y > 0 ? std::fmod(x, y) : NAN; });
}

// Evaluates a node from length `first` on. Returns false if an operation is left to Python, or a value is not finite.
bool evaluate(nb::handle node, double first, Values& values) {
    const std::string name = nb::cast<std::string>(node[0]);
    const nb::tuple operands = nb::cast<nb::tuple>(node[1]);
    const size_t size = values.size();
    if (operands.size() == 0) {
        const double number = nb::cast<double>(node[2]);
        for (size_t k = 0; k < size; ++k) values[k] = name[0] == 'k' ? first + k : number;
    } else if (!evaluate(operands[0], first, values)) {
        return false;
    }
    if (name == "if") {
        Values then(size), otherwise(size);
        if (!evaluate(operands[1], first, then) || !evaluate(operands[2], first, otherwise)) return false;
        for (size_t k = 0; k < size; ++k) values[k] = values[k] ? then[k] : otherwise[k];
        return true;
    }
    const auto map = [&](auto function) {
        return std::transform(values.begin(), values.end(), values.begin(), function), true;
    };
    if (operands.size() == 1 && !with_function(name, map)) return false;
    for (size_t next = 1; next < operands.size(); ++next) {
        Values other(size);
        const auto join = [&](auto operation) {
            return std::transform(values.begin(), values.end(), other.begin(), values.begin(), operation), true;
        };
        if (!evaluate(operands[next], first, other) || !with_operator(name, join)) return false;
    }
    return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

}  // namespace

void bind_formula(nb::module_& module) {
    module.def("evaluate", [](nb::handle tree, Index start, Index stop) -> nb::object {
        Values values(std::max(stop - start, 0));
        if (!evaluate(tree, start, values)) return nb::none();
        return nb::bytes(values.data(), values.size() * sizeof(double));
    });
}

}  // namespace align

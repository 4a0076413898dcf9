// Conversions between Python's objects and the values that the engines take and return.
#pragma once

#include "bindings/common.hpp"
#include "core/costs.hpp"

namespace align {

using PyPieces = std::vector<std::pair<Score, Score>>;

inline std::vector<Piece> to_pieces(const PyPieces& costs) {
    std::vector<Piece> pieces;
    for (const auto& [open, extend] : costs) pieces.push_back({open, extend});
    return pieces;
}

// Returns a view of bytes of letter codes, and throws if they hold anything else.
inline Sequence to_sequence(const nb::bytes& codes) {
    const auto* data = static_cast<const uint8_t*>(codes.data());
    uint8_t highest = 0;
    for (size_t k = 0, size = codes.size(); k < size; ++k) highest = std::max(highest, data[k]);
    if (highest >= kPadding || codes.size() > INT32_MAX / 4) throw std::invalid_argument("not an encoded sequence");
    return {data, Index(codes.size())};
}

// Returns a view of an array.array, which must keep its size for as long as the view is used.
template <class T>
Items<T> items_of(nb::handle array) {
    constexpr std::string_view kFormat = std::is_floating_point_v<T> ? "d" : std::is_signed_v<T> ? "q" : "I";
    constexpr int kFlags = PyBUF_FORMAT | (std::is_const_v<T> ? 0 : PyBUF_WRITABLE);
    Py_buffer view;
    if (PyObject_GetBuffer(array.ptr(), &view, kFlags)) throw nb::python_error();
    const bool fits = view.format == kFormat;
    const Items<T> items{static_cast<T*>(view.buf), Index(view.len / sizeof(T))};
    PyBuffer_Release(&view);
    ensure(fits, "an array is of another type");
    return items;
}

inline nb::tuple path_fields(const Path& path, Sequence a, Sequence b) {
    return nb::make_tuple(path.score, path.a_start, path.a_end, path.b_start, path.b_end, path.cigar(a, b));
}

}  // namespace align

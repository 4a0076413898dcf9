// Conversions between Python's objects and the values that the engines take and return.
#pragma once

#include "bindings/common.hpp"
#include "core/costs.hpp"

namespace align {

// Returns a view of bytes of letter codes, and throws if they hold anything else.
inline Sequence to_sequence(const nb::bytes& codes) {
    const auto* data = static_cast<const uint8_t*>(codes.data());
    uint8_t highest = 0;
    for (size_t k = 0, size = codes.size(); k < size; ++k) highest = std::max(highest, data[k]);
    if (highest >= kPadding || codes.size() > INT32_MAX / 4) throw std::invalid_argument("not an encoded sequence");
    return {data, Index(codes.size())};
}

// Makes a view of an array.array or a memoryview, which must keep its size for as long as the view is used.
template <class T>
void convert(nb::handle array, Items<T>& items) {
    constexpr std::string_view kFormat = std::is_floating_point_v<T> ? "d" : std::is_signed_v<T> ? "q" : "I";
    constexpr int kFlags = PyBUF_FORMAT | PyBUF_ND | (std::is_const_v<T> ? 0 : PyBUF_WRITABLE);
    Py_buffer view;
    if (PyObject_GetBuffer(array.ptr(), &view, kFlags)) throw nb::python_error();
    const bool fits = view.format == kFormat;
    items = {static_cast<T*>(view.buf), Index(view.len / sizeof(T))};
    PyBuffer_Release(&view);
    ensure(fits, "an array is of another type");
}

// Bytes hold letter codes, and an array holds wide symbols.
inline void convert(nb::handle source, Sequence& sequence) {
    if (nb::isinstance<nb::bytes>(source)) {
        sequence = to_sequence(nb::borrow<nb::bytes>(source));
        return;
    }
    static constexpr Symbol kNone = 0;
    Items<const Symbol> symbols;
    convert(source, symbols);
    ensure(nb::len(source) <= INT32_MAX / 4, "not an encoded sequence");
    sequence = {nullptr, symbols.size, symbols.size ? symbols.data : &kNone};
}

inline void convert(nb::handle source, Ends& ends) {
    const auto flags = nb::cast<std::array<bool, 6>>(source);
    ends = {flags[0], flags[1], flags[2], flags[3], flags[4], flags[5]};
}

inline void convert(nb::handle source, Piece& piece) {
    std::tie(piece.open, piece.extend) = nb::cast<std::pair<Score, Score>>(source);
}

inline nb::tuple path_fields(const Path& path, Sequence a, Sequence b) {
    return nb::make_tuple(path.score, path.a_start, path.a_end, path.b_start, path.b_end, path.cigar(a, b));
}

}  // namespace align

namespace nanobind::detail {

// Lets a bound function take a T, for which there is a convert(). An argument that it refuses raises a TypeError.
template <class T>
struct converting_caster {
    NB_TYPE_CASTER(T, const_name("object"))

    bool from_python(handle source, uint32_t, cleanup_list*) noexcept try {
        align::convert(source, value);
        return true;
    } catch (const std::exception&) {
        return false;
    }
};

template <>
struct type_caster<align::Sequence> : converting_caster<align::Sequence> {};
template <>
struct type_caster<align::Ends> : converting_caster<align::Ends> {};
template <>
struct type_caster<align::Piece> : converting_caster<align::Piece> {};
template <class T>
struct type_caster<align::Items<T>> : converting_caster<align::Items<T>> {};

}  // namespace nanobind::detail

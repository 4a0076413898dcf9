// What the files that bind the core to Python share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include <cstring>
#include <functional>

#include "io/record.hpp"

namespace nb = nanobind;

namespace align {

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

template <class Work>
auto unlocked(Work work) {
    nb::gil_scoped_release release;
    return work();
}

// Takes ownership of what a call of Python's C API returned, and throws if that call failed.
inline nb::object checked(PyObject* made) {
    if (!made) throw nb::python_error();
    return nb::steal(made);
}

inline nb::object ascii(std::string_view text) {
    nb::object made = checked(PyUnicode_New(text.size(), 127));
    std::copy(text.begin(), text.end(), static_cast<char*>(PyUnicode_DATA(made.ptr())));
    return made;
}

inline bool is_ascii(nb::handle object) { return PyUnicode_Check(object.ptr()) && PyUnicode_IS_ASCII(object.ptr()); }

// Returns the characters of a str. Unless it is ASCII, only the size has a meaning.
inline std::string_view view_of(nb::handle text) {
    return {static_cast<const char*>(PyUnicode_DATA(text.ptr())), size_t(PyUnicode_GET_LENGTH(text.ptr()))};
}

inline Translation to_translation(const nb::bytes& bytes) {
    Translation table;
    if (bytes.size() != table.size()) throw std::invalid_argument("not a table of bytes");
    std::memcpy(table.data(), bytes.data(), table.size());
    return table;
}

// Returns a named tuple like `model`, with these in place of its first items. Null leaves an item as it is.
template <size_t kCount>
nb::object tuple_like(nb::handle model, std::array<nb::object, kCount> items) {
    if (!PyTuple_Check(model.ptr()) || size_t(PyTuple_GET_SIZE(model.ptr())) < kCount) throw nb::type_error();
    const size_t size = PyTuple_GET_SIZE(model.ptr());
    nb::object made = checked(PyType_GenericAlloc(Py_TYPE(model.ptr()), size));
    for (size_t k = 0; k < size; ++k) {
        PyObject* item =
            k < kCount && items[k] ? items[k].release().ptr() : Py_NewRef(PyTuple_GET_ITEM(model.ptr(), k));
        PyTuple_SET_ITEM(made.ptr(), k, item);
    }
    return made;
}

// Hides a tuple from the garbage collector. It must not be part of a cycle.
inline nb::object untracked(nb::object tuple) {
    PyObject_GC_UnTrack(tuple.ptr());
    return tuple;
}

// Returns an iterator over make(0) to make(count - 1), each made when it is asked for.
nb::object lazily(size_t count, std::function<nb::object(size_t)> make);

const InstructionSet& instruction_set(std::string_view name);

void bind_records(nb::module_& module);
void bind_blocks(nb::module_& module);
void bind_ceilings(nb::module_& module);
void bind_placement(nb::module_& module);
void bind_lines(nb::module_& module);
void bind_shortcut(nb::module_& module);
void bind_formula(nb::module_& module);
void bind_hits(nb::module_& module);
void bind_circles(nb::module_& module);
void bind_evidence(nb::module_& module);
void bind_seeds(nb::module_& module);
void bind_splice(nb::module_& module);
void bind_codons(nb::module_& module);
void bind_sums(nb::module_& module);
void bind_genomes(nb::module_& module);

}  // namespace align

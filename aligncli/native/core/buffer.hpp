// An uninitialised array that starts on a cache line.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace align {

template <class T>
class Buffer {
public:
    Buffer() = default;
    explicit Buffer(size_t size) : bytes_(new char[size * sizeof(T) + kLine - 1]), size_(size) {
        const size_t skip = -reinterpret_cast<uintptr_t>(bytes_.get()) % kLine;
        data_ = reinterpret_cast<T*>(bytes_.get() + skip);
    }

    T* data() const { return data_; }
    size_t size() const { return size_; }
    T& operator[](size_t index) const { return data_[index]; }

    // Makes room for at least `size` items, and returns them. Their values are lost if the buffer has to grow.
    T* reserve(size_t size) {
        if (size_ < size) {
            *this = {};  // so that the old and the new memory are never held at once
            *this = Buffer(size + size / 4);
        }
        return data_;
    }

private:
    static constexpr size_t kLine = 64;

    std::unique_ptr<char[]> bytes_;
    T* data_ = nullptr;
    size_t size_ = 0;
};

}  // namespace align

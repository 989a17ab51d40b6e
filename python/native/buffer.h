#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <new>
#include <span>
#include <string_view>
#include <utility>

namespace mpcmatch::python {

// The memory of one column, which NumPy and Arrow later use in place. Unlike a vector it grows by
// realloc, which moves the pages of a large block and copies nothing.
class Buffer {
 public:
  Buffer() = default;
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
    return *this;
  }
  ~Buffer() { std::free(data_); }

  char* data() const { return data_; }
  size_t size() const { return size_; }
  std::string_view bytes() const { return {data_, size_}; }

  template <typename T>
  std::span<T> As() const {
    return {reinterpret_cast<T*>(data_), size_ / sizeof(T)};
  }

  // Room for `count` more values, which the caller fills. Throws std::bad_alloc.
  template <typename T>
  T* Extend(size_t count) {
    const size_t size = size_ + count * sizeof(T);
    if (size > capacity_) Reserve(std::max(size, 2 * capacity_));
    return reinterpret_cast<T*>(data_ + std::exchange(size_, size));
  }

  void Append(std::string_view bytes) { std::ranges::copy(bytes, Extend<char>(bytes.size())); }

 private:
  void Reserve(size_t capacity) {
    void* const data = std::realloc(data_, capacity);
    if (data == nullptr) throw std::bad_alloc();
    data_ = static_cast<char*>(data);
    capacity_ = capacity;
  }

  char* data_ = nullptr;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace mpcmatch::python

// What machines send each other, and the only code that turns those bytes into values.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace mpcmatch {

static_assert(std::endian::native == std::endian::little, "values travel as they lie in memory");

using MachineId = uint32_t;

struct Message {
  MachineId from = 0;
  MachineId to = 0;
  std::string payload;
};

// A machine's messages of one round: by sender, and in the order in which each sent them.
using Inbox = std::vector<Message>;

// A value that travels as its bytes. Any bytes may arrive, so it holds no pointer, bool or enum.
template <typename T>
concept Plain = std::is_trivially_copyable_v<T> && !std::is_pointer_v<T> &&
                !std::is_same_v<T, bool> && !std::ranges::view<T>;

template <Plain T>
void Put(std::string& payload, const T& value) {
  payload.append(reinterpret_cast<const char*>(&value), sizeof value);
}

// Appends the values without their number: the reader knows it, or takes all that remain.
template <std::ranges::contiguous_range Range>
  requires Plain<std::ranges::range_value_t<Range>>
void PutAll(std::string& payload, const Range& values) {
  const std::span bytes = std::as_bytes(std::span(values));
  payload.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
}

template <Plain T>
std::string Encode(const T& value) {
  std::string payload;
  Put(payload, value);
  return payload;
}

template <std::ranges::contiguous_range Range>
std::string EncodeAll(const Range& values) {
  std::string payload;
  PutAll(payload, values);
  return payload;
}

// Reads what Put and PutAll wrote. It never reads past the payload and never allocates more than
// the payload's size: a read that does not fit gives zeros or nothing, and makes ok() false.
class PayloadReader {
 public:
  explicit PayloadReader(std::string_view payload) : rest_(payload) {}

  bool ok() const { return ok_; }
  size_t remaining() const { return rest_.size(); }
  // True if every read fitted and nothing is left.
  bool done() const { return ok_ && rest_.empty(); }

  std::string_view GetBytes(uint64_t size) {
    if (size > rest_.size()) return Overrun();
    const std::string_view bytes = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return bytes;
  }

  template <Plain T>
  void GetInto(std::span<T> out) {
    const std::string_view bytes = GetBytes(out.size_bytes());
    if (!bytes.empty()) std::memcpy(static_cast<void*>(out.data()), bytes.data(), bytes.size());
  }

  template <Plain T>
  T Get() {
    T value{};
    GetInto(std::span(&value, 1));
    return value;
  }

  template <Plain T>
  std::vector<T> GetMany(uint64_t count) {
    if (count > rest_.size() / sizeof(T)) {
      Overrun();
      return {};
    }
    std::vector<T> values(count);
    GetInto(std::span(values));
    return values;
  }

  // All the values that remain. A part of one left over makes done() false.
  template <Plain T>
  std::vector<T> GetAll() {
    return GetMany<T>(rest_.size() / sizeof(T));
  }

 private:
  std::string_view Overrun() {
    ok_ = false;
    return rest_ = {};
  }

  std::string_view rest_;
  bool ok_ = true;
};

}  // namespace mpcmatch

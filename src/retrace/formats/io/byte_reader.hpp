#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "retrace/formats/io/refuse.hpp"

namespace retrace::formats {

template <typename Number>
Number load_number(const char* bytes, std::endian order = std::endian::little) {
  std::array<char, sizeof(Number)> copy{};
  std::memcpy(copy.data(), bytes, copy.size());
  if (order != std::endian::native) std::reverse(copy.begin(), copy.end());
  return std::bit_cast<Number>(copy);
}

/// Appends in little-endian order.
template <typename Number>
void store_number(std::string& bytes, Number value) {
  auto copy = std::bit_cast<std::array<char, sizeof(Number)>>(value);
  if (std::endian::native != std::endian::little) std::reverse(copy.begin(), copy.end());
  bytes.append(copy.data(), copy.size());
}

/// Takes values from the front of some bytes. Throws InputError instead of passing their end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes, std::endian order = std::endian::little)
      : rest_(bytes), order_(order) {}

  std::string_view bytes(std::uint64_t count) {
    if (count > rest_.size()) refuse("the data is cut off");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }
  template <typename Number>
  Number number() {
    return load_number<Number>(&bytes(sizeof(Number)).front(), order_);
  }
  /// Bytes that follow their 32-bit count.
  std::string_view counted() { return bytes(number<std::uint32_t>()); }

  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  std::endian order_;
};

}  // namespace retrace::formats

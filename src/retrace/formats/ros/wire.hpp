#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "retrace/formats/io/byte_reader.hpp"

namespace retrace::ros {

/// ROS 1 packs its fields in little-endian order. ROS 2's CDR aligns them, and states its order.
enum class Encoding { ros1, cdr };

/// Throws InputError with the cause.
class WireReader {
 public:
  WireReader(std::string_view message, Encoding encoding);

  template <typename Number>
  Number number() {
    if (encoding_ == Encoding::cdr) {
      const std::size_t position = size_ - input_.rest().size();
      input_.bytes((sizeof(Number) - position % sizeof(Number)) % sizeof(Number));
    }
    return input_.number<Number>();
  }
  /// The length of a sequence whose items take at least `item_bytes` each.
  std::size_t count(std::size_t item_bytes);
  std::string_view bytes() { return input_.bytes(count(1)); }
  std::string_view string();

  Encoding encoding() const { return encoding_; }

 private:
  Encoding encoding_;
  formats::ByteReader input_;
  std::size_t size_;
};

class CdrWriter {
 public:
  template <typename Number>
  void number(Number value) {
    while ((message_.size() - kPrefixBytes) % sizeof(Number) != 0) message_ += '\0';
    formats::store_number(message_, value);
  }
  void count(std::size_t items) { number(static_cast<std::uint32_t>(items)); }
  void bytes(std::span<const std::uint8_t> data) {
    count(data.size());
    message_.append(data.begin(), data.end());
  }
  void string(std::string_view text) {
    count(text.size() + 1);
    message_.append(text).push_back('\0');
  }

  std::string finish() && { return std::move(message_); }

 private:
  static constexpr std::size_t kPrefixBytes = 4;

  std::string message_{0, 1, 0, 0};
};

}  // namespace retrace::ros

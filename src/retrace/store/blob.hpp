#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// A blob is one checksummed zstd frame of little-endian doubles and variable-length integers.

namespace retrace::store {

class BlobWriter {
 public:
  void real(double value);
  /// Zigzag, then seven bits to a byte.
  void integer(std::int64_t value);

  void field(double value) { real(value); }
  void field(std::uint32_t value) { integer(value); }
  void field(char value) { bytes_ += value; }
  template <typename Enum>
  void choice(Enum value, Enum /*last*/) {
    integer(static_cast<int>(value));
  }
  template <typename Items>
  void size_of(const Items& items, std::size_t /*least_bytes_each*/ = 1) {
    integer(std::ssize(items));
  }
  static bool has_ended() { return false; }
  /// Throws JobError, as what could not be read back must not be written.
  static void require(bool condition, const char* cause);

  /// One field of every item, in units of `step`, each as its difference from the one before.
  template <typename Item>
  void column(const std::vector<Item>& items, float Item::* member, double step) {
    std::int64_t last = 0;
    for (const Item& item : items) {
      const std::int64_t value = std::llround(item.*member / step);
      integer(value - last);
      last = value;
    }
  }

  std::string compressed() const;

 private:
  std::string bytes_;
};

/// Throws InputError, with the cause but not the place, for any damage.
class BlobReader {
 public:
  explicit BlobReader(std::string_view frame);

  double real();
  std::int64_t integer();
  /// A number of items, checked against the bytes that are left to hold them.
  std::size_t count(std::int64_t items, std::size_t least_bytes_each) const;

  void field(double& value) { value = real(); }
  void field(std::uint32_t& value) { value = static_cast<std::uint32_t>(integer()); }
  void field(char& value) { value = static_cast<char>(byte()); }
  template <typename Enum>
  void choice(Enum& value, Enum last) {
    const std::int64_t number = integer();
    require(number >= 0 && number <= static_cast<int>(last), "its kind is unknown");
    value = static_cast<Enum>(number);
  }
  template <typename Items>
  void size_of(Items& items, std::size_t least_bytes_each = 1) {
    items.resize(count(integer(), least_bytes_each));
  }
  bool has_ended() const { return position_ == bytes_.size(); }
  static void require(bool condition, const char* cause);

  template <typename Item>
  void column(std::vector<Item>& items, float Item::* member, double step) {
    constexpr std::int64_t kLargest = std::int64_t{1} << 31;
    std::int64_t value = 0;
    for (Item& item : items) {
      value += integer();
      require(std::abs(value) < kLargest, "a number is too large");
      item.*member = static_cast<float>(static_cast<double>(value) * step);
    }
  }

 private:
  std::uint64_t byte();

  std::string bytes_;
  std::size_t position_ = 0;
};

}  // namespace retrace::store

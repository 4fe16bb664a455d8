#pragma once

#include <bit>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "retrace/formats/clouds/cloud_builder.hpp"

namespace retrace::formats {

struct Scalar {
  enum class Kind { signed_integer, unsigned_integer, floating };

  Kind kind = Kind::floating;
  std::size_t size = 4;

  bool is_valid() const {
    return size == 4 || size == 8 || (kind != Kind::floating && (size == 1 || size == 2));
  }
  double load(const char* bytes, std::endian order) const;
};

/// Point i has this value at byte `offset + i * stride`, or as word `offset` of a line of text.
struct PointField {
  std::string name;
  Scalar type;
  std::size_t offset = 0;
  std::size_t stride = 0;
};

/// Finds the position and the time among a cloud's fields, for every format that declares them.
/// Throws InputError with the cause.
class PointLayout {
 public:
  explicit PointLayout(const std::vector<PointField>& fields,
                       std::endian order = std::endian::little);

  void read_binary(std::string_view bytes, std::size_t count, CloudBuilder& cloud) const;
  /// Reads `count` lines of `words` words each.
  void read_text(std::string_view text, std::size_t count, std::size_t words,
                 CloudBuilder& cloud) const;

 private:
  std::vector<PointField> used_;  ///< x, y, z and perhaps the time
  std::endian order_;
};

}  // namespace retrace::formats

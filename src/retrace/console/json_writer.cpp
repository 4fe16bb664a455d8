#include "retrace/console/json_writer.hpp"

#include <array>
#include <charconv>

#include "retrace/formats/text/json_cursor.hpp"

namespace retrace::console {

std::string json_of(double value, int decimals) {
  const double scale = std::pow(10, decimals);
  // Adding zero turns -0 into 0.
  const double rounded = std::round(value * scale) / scale + 0.0;
  if (!std::isfinite(rounded)) return "null";
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), rounded).ptr};
}

std::string json_of(Vec2 point) { return '[' + json_of(point.x) + ',' + json_of(point.y) + ']'; }

std::string json_of(const Pose2& pose) {
  return '[' + json_of(pose.position.x) + ',' + json_of(pose.position.y) + ',' +
         json_of(pose.yaw, 6) + ']';
}

JsonObject& JsonObject::raw(std::string_view key, std::string_view json) {
  text_.append(text_.size() > 1 ? ",\"" : "\"").append(key).append("\":").append(json);
  return *this;
}

JsonObject& JsonObject::text(std::string_view key, std::string_view value) {
  return raw(key, formats::json_string(value));
}

}  // namespace retrace::console

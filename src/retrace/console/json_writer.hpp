#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "retrace/core/pose2.hpp"

// A state holds thousands of coordinates and is sent ten times a second, so it is written
// straight to text, with no more digits than mean something.

namespace retrace::console {

/// `null` for a number that is not finite.
std::string json_of(double value, int decimals = 3);
std::string json_of(Vec2 point);
std::string json_of(const Pose2& pose);

/// `write` gives the JSON of one item.
template <typename Items, typename Write>
std::string json_list(const Items& items, const Write& write) {
  std::string list = "[";
  for (const auto& item : items) {
    if (list.size() > 1) list += ',';
    list += write(item);
  }
  return list + ']';
}

template <typename Item>
std::string json_of(const std::vector<Item>& items) {
  return json_list(items, [](const Item& item) { return json_of(item); });
}

template <typename Value>
std::string json_of(const std::optional<Value>& value) {
  return value ? json_of(*value) : "null";
}

class JsonObject {
 public:
  /// `json` is already JSON.
  JsonObject& raw(std::string_view key, std::string_view json);
  JsonObject& text(std::string_view key, std::string_view value);
  JsonObject& flag(std::string_view key, bool value) { return raw(key, value ? "true" : "false"); }
  JsonObject& count(std::string_view key, std::size_t value) {
    return raw(key, std::to_string(value));
  }
  template <typename Value>
  JsonObject& add(std::string_view key, const Value& value) {
    return raw(key, json_of(value));
  }

  std::string str() const { return text_ + '}'; }

 private:
  std::string text_ = "{";
};

}  // namespace retrace::console

#pragma once

#include <concepts>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "retrace/core/pose2.hpp"

namespace retrace::formats {

// All the JSON that Retrace writes. A line of the link or a state of the console holds thousands of
// numbers, many times a second, so it goes straight to text.

/// Text that is JSON already.
struct Json {
  std::string text;
};

/// To how many decimals numbers are rounded; without any, they read back exactly.
using Decimals = std::optional<int>;

// Each appends a value. A number that is not finite is `null`, and bytes that are not UTF-8 become
// the replacement character.
void append_json(std::string& out, double value, Decimals decimals = {});
void append_json(std::string& out, float value, Decimals decimals = {});
void append_json(std::string& out, std::string_view text, Decimals = {});
inline void append_json(std::string& out, const Json& json, Decimals = {}) { out += json.text; }
/// As [x, y] and [x, y, yaw]. An angle gets three more decimals, for a lever of a kilometre.
void append_json(std::string& out, Vec2 point, Decimals decimals = {});
void append_json(std::string& out, const Pose2& pose, Decimals decimals = {});

template <std::integral Whole>
void append_json(std::string& out, Whole value, Decimals = {}) {
  if constexpr (std::same_as<Whole, bool>) {
    out += value ? "true" : "false";
  } else {
    out += std::to_string(value);
  }
}

template <typename Item>
void append_json(std::string& out, const std::vector<Item>& items, Decimals decimals = {});

template <typename Value>
void append_json(std::string& out, const std::optional<Value>& value, Decimals decimals = {}) {
  if (value) return append_json(out, *value, decimals);
  out += "null";
}

template <typename Value>
Json json_of(const Value& value, Decimals decimals = {}) {
  Json json;
  append_json(json.text, value, decimals);
  return json;
}

inline Json json_null() { return {"null"}; }

/// A string in base64.
Json json_bytes(std::span<const std::byte> bytes);
template <typename Item>
Json json_bytes(const std::vector<Item>& items) {
  return json_bytes(std::as_bytes(std::span(items)));
}

class JsonList {
 public:
  explicit JsonList(Decimals decimals = {}) : decimals_(decimals) {}

  template <typename... Values>
  JsonList& add(const Values&... values) {
    (append_json(text_.append(text_.size() > 1 ? "," : ""), values, decimals_), ...);
    return *this;
  }
  operator Json() const { return {text_ + ']'}; }

 private:
  Decimals decimals_;
  std::string text_ = "[";
};

class JsonObject {
 public:
  explicit JsonObject(Decimals decimals = {}) : decimals_(decimals) {}

  template <typename Value>
  JsonObject& add(std::string_view key, const Value& value) {
    append_json(text_.append(text_.size() > 1 ? "," : ""), key);
    append_json(text_ += ':', value, decimals_);
    return *this;
  }
  /// Leaves the member out where there is no value.
  template <typename Value>
  JsonObject& add_if(std::string_view key, const std::optional<Value>& value) {
    return value ? add(key, *value) : *this;
  }
  std::string str() const& { return text_ + '}'; }
  std::string str() && { return std::move(text_ += '}'); }
  operator Json() const { return {str()}; }

 private:
  Decimals decimals_;
  std::string text_ = "{";
};

/// `convert` gives the value to write for an item.
template <typename Items, typename Convert>
Json json_list(const Items& items, const Convert& convert, Decimals decimals = {}) {
  JsonList list(decimals);
  for (const auto& item : items) list.add(convert(item));
  return list;
}

template <typename Item>
void append_json(std::string& out, const std::vector<Item>& items, Decimals decimals) {
  out += json_list(items, std::identity(), decimals).text;
}

/// For people to read: a line for each member and item, but lists of plain values stay on one.
std::string indented_json(std::string_view json);

}  // namespace retrace::formats

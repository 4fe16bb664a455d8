#pragma once

#include <nlohmann/json_fwd.hpp>

#include "retrace/core/order.hpp"
#include "retrace/formats/text/json_writer.hpp"

namespace retrace::formats {

/// A value within a JSON document, which must outlive it. Whatever fails throws an InputError that
/// names it, as in "nodes[2].released must be true or false". No message quotes a value.
class Field {
 public:
  explicit Field(const nlohmann::json& value, std::string path = "")
      : value_(&value), path_(std::move(path)) {}
  static nlohmann::json parse(std::string_view text);

  /// A member that is null counts as absent.
  std::optional<Field> find(const std::string& key) const;
  Field at(const std::string& key) const;
  std::vector<Field> items(std::size_t most = SIZE_MAX) const;
  std::map<std::string, std::string> texts() const;

  std::string text() const;
  /// Text that is neither empty nor long.
  std::string id() const;
  bool boolean() const;
  std::uint32_t count() const;
  double number(double least, double most) const;
  std::optional<double> number_at(const std::string& key, double least, double most) const;
  /// The index of its text among `words`.
  std::size_t choice(std::initializer_list<std::string_view> words) const;

  const nlohmann::json& value() const { return *value_; }
  const std::string& path() const { return path_; }
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  const nlohmann::json* value_;
  std::string path_;
};

// The objects of the specification that a robot also stores. Storing leaves nothing out.

FleetAction read_action(const Field& action);
JsonObject action_json(const FleetAction& action);
/// It may have no node.
Order read_order(const Field& order);
JsonObject order_json(const Order& order);

}  // namespace retrace::formats

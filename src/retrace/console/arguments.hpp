#pragma once

#include <initializer_list>
#include <map>
#include <optional>
#include <string_view>

namespace retrace::console {

/// A request's body that is an object of numbers. It views the body, which must outlive it.
/// Whatever fails throws InputError.
class Arguments {
 public:
  /// Refuses any other name, as a misspelt one must not pass for an absent one.
  Arguments(std::string_view json, std::initializer_list<std::string_view> names);

  std::optional<double> find(std::string_view name) const;
  double number(std::string_view name) const;
  std::size_t count(std::string_view name) const;

 private:
  std::map<std::string_view, double> numbers_;
};

}  // namespace retrace::console

#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace retrace {

/// A table of named settings, bound to the fields of option structs that must outlive it.
///
/// Each struct keeps its defaults, and has one `declare(Settings&, Options&)` that gives the name,
/// unit, range and meaning of its fields. Parsing, validation and the reference table come from
/// that.
class Settings {
 public:
  struct Range {
    double least = 0;
    double most = 0;
  };

  struct Entry {
    std::string name;  ///< Dotted, as in "planner.lateral_weight"
    std::string unit;
    std::string allowed;  ///< As in "from 0 to 5" or "true or false"
    std::string meaning;
    std::function<std::string()> read;
    std::function<bool(std::string_view)> write;  ///< False, and no change, for a bad value
  };

  void add(std::string name, double& field, std::string unit, Range range, std::string meaning);
  /// An empty one reads as `unknown`.
  void add(std::string name, std::optional<double>& field, std::string unit, Range range,
           std::string meaning);
  void add(std::string name, int& field, std::string unit, Range range, std::string meaning);
  void add(std::string name, bool& field, std::string meaning);
  void add(std::string name, std::string& field, std::string meaning);

  /// `words` name the enumerators in order, from zero.
  template <typename Enum>
  void add_choice(std::string name, Enum& field, const std::vector<std::string>& words,
                  std::string meaning) {
    add_words(
        std::move(name), words, std::move(meaning),
        [&field] { return static_cast<std::size_t>(field); },
        [&field](std::size_t index) { field = static_cast<Enum>(index); });
  }

  /// Throws InputError for an unknown name, suggesting the likeliest, or for a bad value.
  void set(std::string_view name, std::string_view text);
  /// Throws InputError where code has put a field outside its range.
  void validate();

  const std::vector<Entry>& entries() const { return entries_; }

 private:
  void add_words(std::string name, const std::vector<std::string>& words, std::string meaning,
                 std::function<std::size_t()> get, std::function<void(std::size_t)> put);

  std::vector<Entry> entries_;
};

/// Returns the options, having checked them against their declaration.
template <typename Options>
Options validated(Options options) {
  Settings settings;
  declare(settings, options);
  settings.validate();
  return options;
}

}  // namespace retrace

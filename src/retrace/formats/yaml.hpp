#pragma once

#include <filesystem>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace retrace {

class Settings;

/// One node of a YAML file. Whatever fails throws an InputError that names the file, the line and
/// the node, as in "robot.yaml:3: lidar.mount must be a list of 6 numbers".
class Yaml {
 public:
  using Keys = std::initializer_list<std::string_view>;

  static Yaml read(const std::filesystem::path& path);
  /// `path` is used for messages and to resolve the paths in `text`.
  static Yaml parse(std::string_view text, const std::filesystem::path& path);

  bool is_mapping() const;
  bool is_list() const;

  /// Keys match whatever their case. An empty node counts as an empty mapping or list.
  std::optional<Yaml> find(std::string_view key) const;
  Yaml at(std::string_view key) const;
  /// Refuses a mapping that has any other key.
  void allow_only(Keys keys) const;
  std::vector<Yaml> items() const;
  std::vector<Yaml> members() const;
  /// Of a mapping's member, in lower case.
  const std::string& key() const;

  std::string text() const;
  /// Finite. A decimal comma is accepted.
  double number() const;
  double number(double least, double most) const;
  bool boolean() const;
  /// A list of exactly `count` numbers.
  std::vector<double> numbers(std::size_t count) const;
  /// A relative path starts from the folder of the YAML file.
  std::filesystem::path path() const;

  /// Sets one setting for each scalar under this mapping, nested keys joined by dots. `except`
  /// lists the dotted names that the caller reads itself; any other unknown name is refused.
  void apply_to(Settings& settings, Keys except = {}) const;

  /// Throws "file:line: name cause".
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  struct Node;
  struct Document;

  Yaml(std::shared_ptr<const Document> document, const Node& node);
  std::string place() const;
  void apply_under(const std::string& prefix, Settings& settings, Keys except) const;
  void check_title_is_not(std::string_view key) const;

  std::shared_ptr<const Document> document_;
  const Node* node_;
};

}  // namespace retrace

#include "retrace/formats/yaml.hpp"

#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/yaml.h>

#include <cmath>
#include <set>

#include "retrace/core/settings.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/text_file.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/formats/text/yaml_spelling.hpp"

namespace retrace {

struct Yaml::Node {
  YAML::NodeType::value type = YAML::NodeType::Null;
  int line = 1;
  std::string key;   ///< In lower case
  std::string name;  ///< From the root, as in "obstacles[2].radius"
  std::string text;
  std::vector<Node> children;
};

struct Yaml::Document {
  std::filesystem::path path;
  formats::RespelledYaml source;
  Node root;
  std::size_t nodes = 0;
  std::size_t bytes = 0;

  /// Aliases are expanded here, so the limits also stop those that multiply or contain themselves.
  void copy(const YAML::Node& from, Node& node, int depth) {
    const auto fail = [&](const std::string& cause) {
      formats::refuse("{}:{}: {}", path.native(), node.line, cause);
    };
    if (depth > limits::kNesting) fail(fmt::format("nests deeper than {}", limits::kNesting));
    node.type = from.Type();
    if (from.IsScalar()) node.text = formats::trimmed(from.Scalar());
    bytes += node.text.size() + node.name.size();
    if (++nodes > limits::kYamlNodes || bytes > limits::kDocumentBytes) {
      fail(fmt::format("expands beyond the limit of {} values", limits::kYamlNodes));
    }
    std::set<std::string> keys;
    for (const auto& entry : from) {
      Node& child = node.children.emplace_back();
      child.line = (from.IsMap() ? entry.first.Mark() : entry.Mark()).line + 1;
      if (from.IsMap()) {
        child.key = formats::lowercase(formats::trimmed(entry.first.Scalar()));
        child.name = node.name.empty() ? child.key : node.name + "." + child.key;
        if (!keys.insert(child.key).second) {
          formats::refuse("{}:{}: {} is given twice", path.native(), child.line, child.name);
        }
      } else {
        child.name = fmt::format("{}[{}]", node.name, node.children.size() - 1);
      }
      copy(from.IsMap() ? entry.second : static_cast<const YAML::Node&>(entry), child, depth + 1);
    }
  }
};

Yaml::Yaml(std::shared_ptr<const Document> document, const Node& node)
    : document_(std::move(document)), node_(&node) {}

Yaml Yaml::read(const std::filesystem::path& path) {
  return parse(formats::read_text(path, limits::kYamlBytes), path);
}

Yaml Yaml::parse(std::string_view text, const std::filesystem::path& path) {
  auto document = std::make_shared<Document>();
  document->path = path;
  document->source = formats::respell_yaml(text);
  try {
    document->copy(YAML::Load(document->source.text), document->root, 0);
  } catch (const YAML::DeepRecursion& error) {
    formats::refuse("{}:{}: nests deeper than {}", path.native(), error.mark.line + 1,
                    limits::kNesting);
  } catch (const YAML::Exception& error) {
    formats::refuse("{}:{}: is not valid YAML: {}", path.native(), error.mark.line + 1, error.msg);
  }
  return {document, document->root};
}

bool Yaml::is_mapping() const { return node_->type == YAML::NodeType::Map; }
bool Yaml::is_list() const { return node_->type == YAML::NodeType::Sequence; }

std::string Yaml::place() const {
  return fmt::format("{}:{}", document_->path.native(), node_->line);
}

void Yaml::refuse(std::string_view cause) const {
  formats::refuse("{}: {} {}", place(), node_->name.empty() ? "the file" : node_->name, cause);
}

std::vector<Yaml> Yaml::members() const {
  if (!is_mapping() && node_->type != YAML::NodeType::Null) {
    refuse("must be a mapping of `key: value` pairs");
  }
  std::vector<Yaml> members;
  members.reserve(node_->children.size());
  for (const Node& child : node_->children) members.push_back({document_, child});
  return members;
}

const std::string& Yaml::key() const { return node_->key; }

std::vector<Yaml> Yaml::items() const {
  if (!is_list() && node_->type != YAML::NodeType::Null) refuse("must be a list");
  std::vector<Yaml> items;
  items.reserve(node_->children.size());
  for (const Node& child : node_->children) items.push_back({document_, child});
  return items;
}

/// "lag 0.3" on the first line is a forgotten colon, and must not pass as a title.
void Yaml::check_title_is_not(std::string_view key) const {
  const std::string title = formats::lowercase(document_->source.title);
  if (node_ != &document_->root || title.empty()) return;
  if (title.substr(0, title.find_first_of(" =:")) != key) return;
  formats::refuse("{}:{}: {} must be followed by a colon and a space", document_->path.native(),
                  document_->source.title_line, key);
}

std::optional<Yaml> Yaml::find(std::string_view key) const {
  for (Yaml& member : members()) {
    if (member.node_->key == key) return std::move(member);
  }
  check_title_is_not(key);
  return std::nullopt;
}

Yaml Yaml::at(std::string_view key) const {
  if (auto member = find(key)) return *std::move(member);
  refuse(fmt::format("lacks `{}`", key));
}

void Yaml::allow_only(Keys keys) const {
  for (const Yaml& member : members()) {
    if (formats::is_one_of(member.node_->key, keys)) continue;
    member.refuse("is unknown; the keys here are " +
                  formats::joined({keys.begin(), keys.end()}, ", "));
  }
}

std::string Yaml::text() const {
  if (node_->type == YAML::NodeType::Null) refuse("is empty");
  if (node_->type != YAML::NodeType::Scalar) refuse("must be a single value");
  return node_->text;
}

double Yaml::number() const {
  const std::optional<double> value = formats::parse_number(text());
  if (!value || !std::isfinite(*value)) {
    refuse(fmt::format("is {}; it must be a number", formats::excerpt(node_->text)));
  }
  return *value;
}

double Yaml::number(double least, double most) const {
  const double value = number();
  if (value < least || value > most) {
    refuse(fmt::format("is {}; it must be from {} to {}", value, least, most));
  }
  return value;
}

bool Yaml::boolean() const {
  const std::string word = formats::lowercase(text());
  if (formats::is_one_of(word, {"true", "yes", "on", "1"})) return true;
  if (formats::is_one_of(word, {"false", "no", "off", "0"})) return false;
  refuse(fmt::format("is {}; it must be true or false", formats::excerpt(node_->text)));
}

std::vector<double> Yaml::numbers(std::size_t count) const {
  if (!is_list() || node_->children.size() != count) {
    const bool has_more = is_list() && node_->children.size() > count;
    refuse(fmt::format("must be a list of {} numbers{}", count,
                       has_more ? "; with decimal commas, separate them by semicolons" : ""));
  }
  std::vector<double> values;
  values.reserve(count);
  for (const Yaml& item : items()) values.push_back(item.number());
  return values;
}

std::filesystem::path Yaml::path() const {
  const std::filesystem::path folder = document_->path.parent_path();
  std::string name = text();
  std::error_code ignored;
  if (!exists(folder / name, ignored)) std::replace(name.begin(), name.end(), '\\', '/');
  return folder / name;
}

void Yaml::apply_to(Settings& settings, Keys except) const {
  for (const Settings::Entry& entry : settings.entries()) {
    find(entry.name.substr(0, entry.name.find('.')));
    check_title_is_not(entry.name);
  }
  apply_under("", settings, except);
}

void Yaml::apply_under(const std::string& prefix, Settings& settings, Keys except) const {
  for (const Yaml& member : members()) {
    const std::string name = prefix + member.node_->key;
    if (formats::is_one_of(name, except)) continue;
    const std::vector<Settings::Entry>& entries = settings.entries();
    const auto entry = std::find_if(entries.begin(), entries.end(),
                                    [&name](const auto& known) { return known.name == name; });
    // A section is empty where all of its lines are commented out.
    const std::string section = name + ".";
    const bool is_empty_section =
        member.node_->type == YAML::NodeType::Null &&
        std::any_of(entries.begin(), entries.end(),
                    [&section](const auto& known) { return known.name.starts_with(section); });
    if (entry == entries.end() && (member.is_mapping() || is_empty_section)) {
      member.apply_under(section, settings, except);
      continue;
    }
    std::string value = entry == entries.end() ? "" : member.text();
    if (entry != entries.end() && entry->allowed == "false or true") {
      value = member.boolean() ? "true" : "false";
    } else if (const auto number = formats::parse_number(value);
               number && entry->allowed != "text") {
      value = fmt::format("{}", *number);
    }
    formats::at_place(member.place(), [&] { settings.set(name, value); });
  }
}

}  // namespace retrace

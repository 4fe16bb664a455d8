#include "retrace/formats/fleet/field.hpp"

#include <nlohmann/json.hpp>

#include "retrace/formats/fleet/messages.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {

nlohmann::json Field::parse(std::string_view text) {
  const auto bound_nesting = [](int depth, nlohmann::json::parse_event_t, const nlohmann::json&) {
    if (depth > limits::kNesting)
      formats::refuse("it is nested more than {} deep", limits::kNesting);
    return true;
  };
  try {
    return nlohmann::json::parse(text, bound_nesting);
  } catch (const nlohmann::json::parse_error& error) {
    formats::refuse("it is not JSON, from byte {} on", error.byte);
  } catch (const nlohmann::json::exception&) {
    formats::refuse("it holds a number that is too large");
  }
}

std::optional<Field> Field::find(const std::string& key) const {
  if (!value_->is_object()) refuse("must be an object");
  const auto found = value_->find(key);
  if (found == value_->end() || found->is_null()) return std::nullopt;
  return Field(*found, path_.empty() ? key : path_ + '.' + key);
}

Field Field::at(const std::string& key) const {
  const std::optional<Field> found = find(key);
  if (!found) refuse("lacks " + key);
  return *found;
}

std::vector<Field> Field::items(std::size_t most) const {
  if (!value_->is_array()) refuse("must be a list");
  if (value_->size() > most) refuse(fmt::format("may have {} items at the most", most));
  std::vector<Field> all;
  for (const nlohmann::json& item : *value_)
    all.emplace_back(item, fmt::format("{}[{}]", path_, all.size()));
  return all;
}

std::map<std::string, std::string> Field::texts() const {
  if (!value_->is_object()) refuse("must be an object");
  std::map<std::string, std::string> all;
  for (const auto& member : value_->items())
    all[member.key()] = Field(member.value(), path_).text();
  return all;
}

std::string Field::text() const {
  if (!value_->is_string()) refuse("must be text");
  return value_->get<std::string>();
}

std::string Field::id() const {
  std::string id = text();
  if (id.empty() || id.size() > kFleetIdBytes)
    refuse(fmt::format("must have 1 to {} bytes", kFleetIdBytes));
  return id;
}

bool Field::boolean() const {
  if (!value_->is_boolean()) refuse("must be true or false");
  return value_->get<bool>();
}

std::uint32_t Field::count() const {
  const double whole = number(0, UINT32_MAX);
  if (whole != std::floor(whole)) refuse("must be a whole number");
  return static_cast<std::uint32_t>(whole);
}

double Field::number(double least, double most) const {
  if (!value_->is_number() || value_->get<double>() < least || value_->get<double>() > most)
    refuse(fmt::format("must be a number from {} to {}", least, most));
  return value_->get<double>();
}

std::optional<double> Field::number_at(const std::string& key, double least, double most) const {
  const std::optional<Field> found = find(key);
  return found ? std::optional(found->number(least, most)) : std::nullopt;
}

std::size_t Field::choice(std::initializer_list<std::string_view> words) const {
  const auto* const found = std::ranges::find(words, text());
  if (found == words.end()) refuse("must be one of " + joined({words.begin(), words.end()}, ", "));
  return static_cast<std::size_t>(found - words.begin());
}

void Field::refuse(std::string_view cause) const {
  formats::refuse("{} {}", path_.empty() ? "it" : path_, cause);
}

}  // namespace retrace::formats

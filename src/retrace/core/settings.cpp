#include "retrace/core/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <memory>
#include <numeric>

#include "retrace/core/error.hpp"

namespace retrace {
namespace {

template <typename Number>
Settings::Entry number_entry(std::string&& name, Number& field, std::string&& unit,
                             Settings::Range range, std::string&& meaning) {
  const auto write = [&field, range](std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size()) return false;
    if (!(value >= range.least && value <= range.most)) return false;
    if (static_cast<Number>(value) != value) return false;
    field = static_cast<Number>(value);
    return true;
  };
  return {.name = std::move(name),
          .unit = std::move(unit),
          .allowed = fmt::format("{}from {} to {}", std::is_integral_v<Number> ? "whole, " : "",
                                 range.least, range.most),
          .meaning = std::move(meaning),
          .read = [&field] { return fmt::format("{}", field); },
          .write = write};
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t changed = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({changed, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::string suggestion_for(std::string_view name, const std::vector<Settings::Entry>& entries) {
  std::string suggestion;
  std::size_t least = 4;
  for (const Settings::Entry& entry : entries) {
    const bool lacks_section = entry.name.ends_with(fmt::format(".{}", name));
    const std::size_t edits = lacks_section ? 0 : edit_distance(name, entry.name);
    if (edits < least) {
      least = edits;
      suggestion = fmt::format("; did you mean {}?", entry.name);
    }
  }
  return suggestion;
}

void assign(const Settings::Entry& entry, std::string_view text) {
  if (entry.write(text)) return;
  throw InputError(fmt::format("{} is {}; it must be {}{}{}", entry.name,
                               text.empty() ? "empty" : text, entry.allowed,
                               entry.unit.empty() ? "" : " ", entry.unit));
}

}  // namespace

void Settings::add(std::string name, double& field, std::string unit, Range range,
                   std::string meaning) {
  entries_.push_back(
      number_entry(std::move(name), field, std::move(unit), range, std::move(meaning)));
}

void Settings::add(std::string name, std::optional<double>& field, std::string unit, Range range,
                   std::string meaning) {
  const auto number = std::make_shared<double>();
  Entry entry = number_entry(std::move(name), *number, std::move(unit), range, std::move(meaning));
  entry.read = [&field] { return field ? fmt::format("{}", *field) : "unknown"; };
  entry.write = [&field, number, write = entry.write](std::string_view text) {
    if (text != "unknown" && !write(text)) return false;
    field = text == "unknown" ? std::nullopt : std::optional(*number);
    return true;
  };
  entries_.push_back(std::move(entry));
}

void Settings::add(std::string name, int& field, std::string unit, Range range,
                   std::string meaning) {
  entries_.push_back(
      number_entry(std::move(name), field, std::move(unit), range, std::move(meaning)));
}

void Settings::add(std::string name, bool& field, std::string meaning) {
  add_choice(std::move(name), field, {"false", "true"}, std::move(meaning));
}

void Settings::add(std::string name, std::string& field, std::string meaning) {
  entries_.push_back({.name = std::move(name),
                      .allowed = "text",
                      .meaning = std::move(meaning),
                      .read = [&field] { return field; },
                      .write =
                          [&field](std::string_view text) {
                            field = text;
                            return true;
                          }});
}

void Settings::add_words(std::string name, const std::vector<std::string>& words,
                         std::string meaning, std::function<std::size_t()> get,
                         std::function<void(std::size_t)> put) {
  auto write = [words, put = std::move(put)](std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) {
      if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
    }
    const auto word = std::find(words.begin(), words.end(), lower);
    if (word != words.end()) put(static_cast<std::size_t>(word - words.begin()));
    return word != words.end();
  };
  entries_.push_back({.name = std::move(name),
                      .allowed = fmt::format("{}", fmt::join(words, " or ")),
                      .meaning = std::move(meaning),
                      .read = [words, get = std::move(get)] { return words.at(get()); },
                      .write = std::move(write)});
}

void Settings::set(std::string_view name, std::string_view text) {
  for (const Entry& entry : entries_) {
    if (entry.name != name) continue;
    assign(entry, text);
    return;
  }
  throw InputError(fmt::format("unknown setting {}{}", name, suggestion_for(name, entries_)));
}

void Settings::validate() {
  for (const Entry& entry : entries_) assign(entry, entry.read());
}

}  // namespace retrace

#include "retrace/console/arguments.hpp"

#include <cmath>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::console {

Arguments::Arguments(std::string_view json, std::initializer_list<std::string_view> names) {
  formats::JsonCursor cursor(json.empty() ? "{}" : json);
  cursor.members([&](std::string_view name) {
    if (!formats::is_one_of(name, names))
      formats::refuse("this request takes no {}", formats::excerpt(name));
    const double number = formats::at_place(name, [&cursor] { return cursor.number(); });
    if (!(std::abs(number) <= 1e9))
      formats::refuse("{} is not finite or is impossibly large", name);
    numbers_[name] = number;
  });
  cursor.expect_end();
}

std::optional<double> Arguments::find(std::string_view name) const {
  const auto found = numbers_.find(name);
  return found == numbers_.end() ? std::nullopt : std::optional(found->second);
}

double Arguments::number(std::string_view name) const {
  const std::optional<double> value = find(name);
  if (!value) formats::refuse("{} is missing", name);
  return *value;
}

std::size_t Arguments::count(std::string_view name) const {
  const double value = number(name);
  if (value < 0 || value != std::floor(value)) formats::refuse("{} must be a whole number", name);
  return static_cast<std::size_t>(value);
}

}  // namespace retrace::console

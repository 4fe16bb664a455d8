#include <nlohmann/json.hpp>

#include <cmath>

#include "retrace/report/summary.hpp"

namespace retrace::report {
namespace {

using Json = nlohmann::ordered_json;

Json json_number(const Quantity& quantity, double value) {
  if (!std::isfinite(value)) return nullptr;
  if (quantity.decimals == 0 && std::abs(value) < 1e15) return std::llround(value);
  return std::round(value * 1e6) / 1e6;
}

}  // namespace

std::string Summary::json() const {
  Json object = Json::object();
  for (const auto& [quantity, value] : figures) {
    const auto* number = std::get_if<double>(&value);
    object[quantity.key] =
        number != nullptr ? json_number(quantity, *number) : Json(std::get<std::string>(value));
  }
  for (const Table& table : tables) {
    Json& rows = object[table.key] = Json::array();
    for (const std::vector<double>& values : table.rows) {
      Json& row = rows.emplace_back();
      for (std::size_t i = 0; i < table.columns.size(); ++i) {
        row[table.columns[i].key] = json_number(table.columns[i], values.at(i));
      }
    }
  }
  // File names need not be UTF-8.
  return object.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace retrace::report

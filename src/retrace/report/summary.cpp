#include "retrace/report/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "retrace/formats/text/json_writer.hpp"

namespace retrace::report {

std::string Quantity::format(double value) const {
  if (!std::isfinite(value)) return "–";
  const bool rounds_to_zero = std::abs(value) * std::pow(10, decimals) < 0.5;
  return fmt::format("{:.{}f}", rounds_to_zero ? 0 : value, decimals);
}

std::string Figure::text() const {
  if (const auto* words = std::get_if<std::string>(&value)) return *words;
  const std::string number = quantity.format(std::get<double>(value));
  return quantity.unit.empty() ? number : number + " " + quantity.unit;
}

std::vector<Figure> Summary::measured() const {
  std::vector<Figure> shown = figures;
  std::erase_if(shown, [](const Figure& figure) {
    const auto* number = std::get_if<double>(&figure.value);
    return number != nullptr ? !std::isfinite(*number) : figure.text().empty();
  });
  return shown;
}

std::string Summary::text(const std::string& report) const {
  Summary brief{.figures = figures};
  brief.figures.resize(printed.value_or(figures.size()));
  brief.add_text("report", "Report", report);
  const std::vector<Figure> shown = brief.measured();
  std::size_t width = 0;
  for (const Figure& figure : shown) width = std::max(width, figure.quantity.label.size());
  std::string lines;
  for (const Figure& figure : shown) {
    lines += fmt::format("{:{}}  {}\n", figure.quantity.label, width, figure.text());
  }
  return lines;
}

std::string Summary::json() const {
  const auto number = [](const Quantity& quantity, double value) {
    return formats::json_of(value, quantity.decimals == 0 ? 0 : 6);
  };
  formats::JsonObject object;
  for (const auto& [quantity, value] : figures) {
    const auto* text = std::get_if<std::string>(&value);
    object.add(quantity.key, text != nullptr ? formats::json_of(*text)
                                             : number(quantity, std::get<double>(value)));
  }
  for (const Table& table : tables) {
    formats::JsonList listed;
    formats::JsonObject named;
    for (std::size_t r = 0; r < table.rows.size(); ++r) {
      formats::JsonObject row;
      for (std::size_t i = 0; i < table.columns.size(); ++i) {
        row.add(table.columns[i].key, number(table.columns[i], table.rows[r].at(i)));
      }
      if (!table.remarks.empty()) row.add(table.remark.key, table.remarks.at(r));
      listed.add(row);
      if (!table.row_names.empty()) named.add(table.row_names.at(r).key, row);
    }
    object.add(table.key, table.row_names.empty() ? formats::Json(listed) : formats::Json(named));
  }
  return formats::indented_json(object.str());
}

}  // namespace retrace::report

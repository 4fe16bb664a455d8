#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace retrace::report {

/// What a number is called and how it is shown.
struct Quantity {
  std::string key;    ///< For scripts, as in "lateral_rmse"
  std::string label;  ///< For people, as in "Lateral RMSE"
  std::string unit;
  int decimals = 0;  ///< For people; scripts get millionths, or a whole number where this is 0

  /// The value without its unit; a dash where it is not finite.
  std::string format(double value) const;
};

struct Figure {
  Quantity quantity;
  std::variant<double, std::string> value;

  /// The value with its unit.
  std::string text() const;
};

struct Table {
  std::string key;
  std::string title;
  std::vector<Quantity> columns;
  std::vector<std::vector<double>> rows;
  /// Empty, or what each row is. Its decimals then take the place of the columns'.
  std::vector<Quantity> row_names;
  /// A last column of words, where there is one for each row.
  Quantity remark;
  std::vector<std::string> remarks;
};

/// The result of a command, from which come its text, its JSON and the head of its report.
struct Summary {
  std::vector<Figure> figures;
  std::vector<Table> tables;
  std::optional<std::size_t> printed;  ///< Keeps the text to this many of the first figures

  /// A value that is not finite was not measured: null in JSON, and left out of the text.
  void add(Quantity quantity, double value) { figures.push_back({std::move(quantity), value}); }
  void add_count(std::string key, std::string label, std::size_t count) {
    add({std::move(key), std::move(label)}, static_cast<double>(count));
  }
  void add_text(std::string key, std::string label, std::string text) {
    figures.push_back({{std::move(key), std::move(label)}, std::move(text)});
  }

  /// The figures that people are shown.
  std::vector<Figure> measured() const;
  /// One line for each measured figure, and one for the report if there is one.
  std::string text(const std::string& report = "") const;
  /// One object: a member for each figure, and for each table its rows as objects, in a list or by
  /// name.
  std::string json() const;
};

}  // namespace retrace::report

#pragma once

#include <filesystem>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace retrace::formats {

/// A table of numbers as people save it: any of the usual separators, decimal commas, quotes,
/// comments, a title, empty rows, and a header that may be missing or commented out.
/// Whatever fails throws an InputError that names the file and the line.
class Table {
 public:
  using Names = std::initializer_list<std::string_view>;

  /// A line that holds two of the `known` names is the header. Names are compared in lower case
  /// and without their unit, so "X (mm)" and "x_mm" are both "x".
  Table(const std::filesystem::path& path, Names known);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  bool has_header() const { return !columns_.empty(); }
  std::size_t rows() const { return lines_.size(); }
  std::size_t width() const { return width_; }

  /// The column with the first of these names that is present.
  std::optional<std::size_t> find(Names names) const;
  std::size_t require(Names names) const;
  /// As the header states it; usually empty.
  std::string_view unit(std::size_t column) const;

  bool is_blank(std::size_t row, std::size_t column) const { return cell(row, column).empty(); }
  /// Finite.
  double number(std::size_t row, std::size_t column) const;
  /// A length, converted from the column's unit.
  double metres(std::size_t row, std::size_t column) const;
  /// "file:line"
  std::string place(std::size_t row) const;

 private:
  struct Column {
    std::string name;
    std::string unit;
  };
  struct Line {
    std::string_view text;
    std::size_t number = 0;
  };

  static Column column_of(std::string_view title);
  bool try_header(std::string_view line, Names known);
  bool fits_header(std::string_view line) const;
  void skip_preamble(std::string_view& rest, std::size_t& lines_taken, Names known);
  void adopt_separator_of(std::string_view row);
  void begin_rows(std::string_view line, const Line& line_above);
  [[noreturn]] void refuse_line(const Line& line) const;
  void add_row(std::string_view line, std::size_t line_number);
  std::string_view cell(std::size_t row, std::size_t column) const;
  std::string name_of(std::size_t column) const;

  std::string file_;
  std::string text_;
  char separator_ = ',';
  std::size_t width_ = 0;
  std::vector<Column> columns_;
  std::vector<std::string_view> cells_;
  std::vector<std::size_t> lines_;
  bool has_decimal_commas_ = false;
};

}  // namespace retrace::formats

#include "retrace/formats/text/table.hpp"

#include <array>
#include <cmath>

#include "retrace/core/checked.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/text_file.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

/// In order of precedence: with semicolons or tabs, a comma is a decimal mark.
constexpr std::array kSeparators{';', '\t', '|', ',', ' '};
constexpr std::size_t kMostColumns = 1024;
constexpr std::size_t kMostPreambleLines = 1000;

using Cells = std::vector<std::string_view>;

/// As in "#DIV/0!", "#N/A" or "####", which must not pass for a comment and lose their row.
bool starts_with_spreadsheet_error(std::string_view line) {
  const std::string_view cell = line.substr(0, line.find_first_of(",;|\t"));
  if (cell.size() == line.size() || cell.size() < 3 || cell.find(' ') != std::string_view::npos)
    return false;
  return cell.ends_with('!') || cell.ends_with('?') || cell.ends_with('#') ||
         is_one_of(cell, {"#N/A", "#N/D", "#N/B", "#NV"});
}

bool is_comment(std::string_view line) {
  line = trimmed(line);
  return (line.starts_with('#') && !starts_with_spreadsheet_error(line)) || line.starts_with('%') ||
         line.starts_with("//");
}

bool is_empty_row(std::string_view line) {
  return trimmed(line).find_first_not_of(",;| \t\"") == std::string_view::npos;
}

std::string_view unquoted(std::string_view cell) {
  cell = trimmed(cell);
  const bool quoted =
      cell.size() >= 2 && (cell[0] == '"' || cell[0] == '\'') && cell.back() == cell[0];
  return quoted ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

/// Leaves out the empty cells at the end. A space stands for any run of white space.
Cells split_row(std::string_view line, char separator) {
  Cells cells;
  bool in_quotes = false;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= line.size() && cells.size() <= kMostColumns; ++i) {
    if (i < line.size()) {
      in_quotes = in_quotes != (line[i] == '"');
      if (in_quotes || (line[i] != separator && !(separator == ' ' && line[i] == '\t'))) continue;
    }
    const std::string_view cell = unquoted(line.substr(start, i - start));
    if (separator != ' ' || !cell.empty()) cells.push_back(cell);
    start = i + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::string_view without_remark(std::string_view line) {
  if (line.find('"') != std::string_view::npos) return line;
  const std::size_t mark = std::min(line.find(" #"), line.find("\t#"));
  const bool is_cell = mark != std::string_view::npos && line.substr(mark + 2, 1) != " ";
  return is_cell ? line : line.substr(0, mark);
}

std::size_t count_numbers(const Cells& cells) {
  return static_cast<std::size_t>(std::count_if(
      cells.begin(), cells.end(), [](std::string_view cell) { return parse_number(cell); }));
}

/// The separator that makes the line a row of nothing but numbers.
std::optional<char> separator_of_numbers(std::string_view line) {
  for (const char separator : kSeparators) {
    const Cells cells = split_row(without_remark(line), separator);
    const auto blanks = static_cast<std::size_t>(std::count(cells.begin(), cells.end(), ""));
    const std::size_t numbers = count_numbers(cells);
    if (numbers >= 2 && numbers + blanks == cells.size()) return separator;
  }
  return std::nullopt;
}

char decimal_mark_of(std::string_view cell) {
  const std::size_t mark = cell.find_last_of(".,");
  return mark == std::string_view::npos ? '\0' : cell[mark];
}

}  // namespace

Table::Column Table::column_of(std::string_view title) {
  // Saved again, a header that was commented out keeps its mark in the first title.
  Column column{.name = lowercase(title.starts_with('#') ? trimmed(title.substr(1)) : title)};
  std::string& name = column.name;
  if (const std::size_t open = name.find_first_of("(["); open != std::string::npos) {
    column.unit = trimmed(name.substr(open + 1, name.find_first_of(")]", open) - open - 1));
    name = std::string(trimmed(name.substr(0, open)));
  }
  for (char& letter : name) {
    if (letter == ' ' || letter == '-' || letter == '.' || letter == '/') letter = '_';
  }
  const std::size_t last = name.rfind('_');
  if (last != std::string::npos && column.unit.empty() &&
      is_one_of(name.substr(last + 1), {"m", "cm", "mm", "km", "ft", "rad", "deg"})) {
    column.unit = name.substr(last + 1);
    name.resize(last);
  }
  // The dotted field names with which ROS tools export poses.
  for (const char axis : {'x', 'y', 'z', 'w'}) {
    if (name.ends_with(std::string("position_") + axis)) name = {axis};
    if (name.ends_with(std::string("orientation_") + axis)) name = {'q', axis};
  }
  return column;
}

bool Table::try_header(std::string_view line, Names known) {
  if (is_comment(line)) line.remove_prefix(std::min(line.size(), line.find_first_not_of(" \t#%/")));
  for (const char separator : kSeparators) {
    std::vector<Column> columns;
    for (const std::string_view title : split_row(line, separator)) {
      const bool is_unit = separator == ' ' && !columns.empty() && title.find_first_of("([") == 0;
      if (is_unit) columns.back().unit = column_of(title).unit;
      if (!is_unit) columns.push_back(column_of(title));
    }
    const auto is_known = [known](const Column& column) { return is_one_of(column.name, known); };
    if (std::count_if(columns.begin(), columns.end(), is_known) < 2) continue;
    columns_ = std::move(columns);
    separator_ = separator;
    return true;
  }
  return false;
}

void Table::refuse_line(const Line& line) const {
  refuse("{}:{}: {} is neither a header nor a row of numbers", file_, line.number,
         excerpt(line.text));
}

/// A header may be typed with another separator than the rows under it.
void Table::adopt_separator_of(std::string_view row) {
  if (separator_ != ' ' && count_numbers(split_row(row, separator_)) > 0) return;
  separator_ = separator_of_numbers(row).value_or(separator_);
}

/// Called with the first row of numbers where no header but perhaps a comment names the columns.
void Table::begin_rows(std::string_view line, const Line& line_above) {
  const char separator = checked(separator_of_numbers(line));
  width_ = split_row(without_remark(line), separator).size();
  const bool agrees = columns_.size() == width_;
  const bool is_prose = separator_ == ' ' || columns_.empty();
  if (!agrees && is_prose) columns_.clear();
  separator_ = separator;

  // A title may be passed over, but not a mistyped first row or a header that means something else.
  const Cells above = split_row(line_above.text, separator);
  const bool starts_as_row = above.size() > 1 && parse_number(above[0]);
  if (starts_as_row || (above.size() == width_ && count_numbers(above) > 0)) {
    refuse_line(line_above);
  }
  if (above.size() == width_ && !has_header()) {
    for (const std::string_view title : above) columns_.push_back(column_of(title));
  }
}

/// Whether the line is a row under a header that is commented out, though it holds words too.
bool Table::fits_header(std::string_view line) const {
  const Cells cells = split_row(line, separator_);
  return separator_ != ' ' && cells.size() == columns_.size() && count_numbers(cells) >= 2;
}

void Table::skip_preamble(std::string_view& rest, std::size_t& lines_taken, Names known) {
  bool has_plain_header = false;
  Line title;
  Line suspect;  // What to blame if no row follows: the first line that starts as one
  for (std::string_view ahead = rest; !ahead.empty(); rest = ahead, ++lines_taken) {
    const std::string_view line = take_line(ahead);
    if (is_empty_row(line) || (has_plain_header && is_comment(line))) continue;
    if (lines_taken < kMostPreambleLines && try_header(line, known)) {
      has_plain_header = !is_comment(line);
      title = suspect = {};
    } else if (has_plain_header) {
      return adopt_separator_of(line);
    } else if (!is_comment(line)) {
      if (separator_of_numbers(line)) return begin_rows(line, title);
      if (title.text.empty() && fits_header(line)) return;
      title = {.text = line, .number = lines_taken + 1};
      if (suspect.text.find_first_of("-0123456789") != 0) suspect = title;
      if (lines_taken >= kMostPreambleLines) break;
    }
  }
  if (!suspect.text.empty()) refuse_line(suspect);
  if (!has_header()) refuse("{}: is empty", file_);
}

Table::Table(const std::filesystem::path& path, Names known)
    : file_(path.string()), text_(read_text(path, limits::kTableBytes)) {
  std::string_view rest = text_;
  std::size_t line_number = 0;
  skip_preamble(rest, line_number, known);
  if (has_header()) width_ = columns_.size();
  if (width_ > kMostColumns)
    refuse("{}: has more than the limit of {} columns", file_, kMostColumns);
  const auto lines = static_cast<std::size_t>(std::count(rest.begin(), rest.end(), '\n'));
  if (lines * width_ > limits::kTableCells) {
    refuse("{}: has more than the limit of {} cells", file_, limits::kTableCells);
  }
  while (!rest.empty()) {
    const std::string_view line = take_line(rest);
    ++line_number;
    if (!is_empty_row(line) && !is_comment(line)) add_row(without_remark(line), line_number);
  }
}

void Table::add_row(std::string_view line, std::size_t line_number) {
  Cells cells = split_row(line, separator_);
  if (cells.size() > width_) {
    refuse("{}:{}: has {} values where the table has {} columns{}", file_, line_number,
           cells.size(), width_,
           separator_ == ',' ? "; with decimal commas, separate the columns by semicolons" : "");
  }
  for (const std::string_view cell : cells) {
    if (!has_decimal_commas_ && decimal_mark_of(cell) == ',' && parse_number(cell)) {
      has_decimal_commas_ = true;
    }
  }
  cells.resize(width_);
  cells_.insert(cells_.end(), cells.begin(), cells.end());
  lines_.push_back(line_number);
}

std::optional<std::size_t> Table::find(Names names) const {
  for (const std::string_view name : names) {
    const auto is_named = [name](const Column& column) { return column.name == name; };
    const auto found = std::find_if(columns_.begin(), columns_.end(), is_named);
    if (found == columns_.end()) continue;
    if (std::any_of(found + 1, columns_.end(), is_named)) {
      refuse("{}: two columns are named {}", file_, name);
    }
    return static_cast<std::size_t>(found - columns_.begin());
  }
  return std::nullopt;
}

std::size_t Table::require(Names names) const {
  if (const auto column = find(names)) return *column;
  std::vector<std::string> present;
  present.reserve(columns_.size());
  for (const Column& column : columns_) present.push_back(column.name);
  refuse("{}: no column is named {}; the header has {}", file_, *names.begin(),
         excerpt(joined(present, ", ")));
}

std::string_view Table::unit(std::size_t column) const {
  return has_header() ? std::string_view(columns_[column].unit) : "";
}

std::string_view Table::cell(std::size_t row, std::size_t column) const {
  return cells_[row * width_ + column];
}

std::string Table::name_of(std::size_t column) const {
  return has_header() ? columns_[column].name : fmt::format("column {}", column + 1);
}

double Table::number(std::size_t row, std::size_t column) const {
  const std::string_view text = cell(row, column);
  if (text.empty()) refuse("{}: {} is missing", place(row), name_of(column));
  const std::optional<double> value = parse_number(text);
  if (!value || !std::isfinite(*value)) {
    refuse("{}: {} is {}, which is not a finite number", place(row), name_of(column),
           excerpt(text));
  }
  if (has_decimal_commas_ && decimal_mark_of(text) == '.') {
    refuse(
        "{}: {} is {}, while other cells have a decimal comma; use one decimal mark, and no "
        "groups of thousands",
        place(row), name_of(column), excerpt(text));
  }
  return *value;
}

double Table::metres(std::size_t row, std::size_t column) const {
  const std::string_view name = unit(column);
  double per_metre = 1;
  if (name == "cm") {
    per_metre = 100;
  } else if (name == "mm") {
    per_metre = 1000;
  } else if (name == "km") {
    per_metre = 1e-3;
  } else if (name == "ft") {
    per_metre = 1 / 0.3048;
  } else if (!is_one_of(name, {"", "m", "metre", "metres", "meter", "meters"})) {
    refuse("{}: {} is in {}; use m, cm, mm, km or ft", file_, name_of(column), excerpt(name));
  }
  const double value = number(row, column) / per_metre;
  if (std::abs(value) > limits::kCoordinateMetres) {
    refuse("{}: {} is {} m, beyond the limit of {} m", place(row), name_of(column), value,
           limits::kCoordinateMetres);
  }
  return value;
}

std::string Table::place(std::size_t row) const { return fmt::format("{}:{}", file_, lines_[row]); }

}  // namespace retrace::formats

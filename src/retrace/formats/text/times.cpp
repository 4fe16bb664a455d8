#include "retrace/formats/text/times.hpp"

#include <chrono>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

/// Reads text from left to right, and stays unsound once anything is amiss.
class TimeReader {
 public:
  explicit TimeReader(std::string_view text) : rest_(trimmed(text)) {}

  int number(std::size_t most_digits, int most) {
    int value = 0;
    std::size_t digits = 0;
    for (; digits < std::min(most_digits, rest_.size()) && is_digit(rest_[digits]); ++digits)
      value = 10 * value + (rest_[digits] - '0');
    rest_.remove_prefix(digits);
    is_sound_ = is_sound_ && digits > 0 && value <= most;
    return value;
  }
  bool accept(std::string_view letters) {
    const bool is_next = !rest_.empty() && letters.find(rest_.front()) != std::string_view::npos;
    rest_.remove_prefix(is_next ? 1 : 0);
    return is_next;
  }
  int number_after(std::string_view letters, int most) {
    is_sound_ = accept(letters) && is_sound_;
    return number(2, most);
  }
  bool has_ended() const { return rest_.empty(); }
  bool is_sound() const { return is_sound_ && rest_.empty(); }

 private:
  std::string_view rest_;
  bool is_sound_ = true;
};

}  // namespace

double parse_date_time(std::string_view text) {
  TimeReader reader(text);
  const std::chrono::year year(reader.number(4, 9999));
  const std::chrono::month month(reader.number_after("-", 12));
  const std::chrono::year_month_day day{year, month,
                                        std::chrono::day(reader.number_after("-", 31))};
  double seconds = 3600.0 * reader.number_after("Tt ", 23);
  seconds += 60 * reader.number_after(":", 59);
  if (reader.accept(":")) seconds += reader.number(2, 60);
  if (reader.accept(".,")) reader.number(9, 999'999'999);
  reader.accept(" ");
  const bool has_zone = !reader.has_ended();
  if (has_zone && !reader.accept("Zz")) {
    const int sign = reader.accept("-") ? -1 : 1;
    int offset = 60 * (sign < 0 ? reader.number(2, 14) : reader.number_after("+", 14));
    reader.accept(":");
    if (!reader.has_ended()) offset += reader.number(2, 59);
    seconds -= 60 * sign * offset;
  }
  if (!reader.is_sound() || !day.ok() || !has_zone || year < std::chrono::year(2002))
    refuse("{} must be a time with its zone, as 2027-01-31T22:00+01:00 or 2027-01-31T21:00Z",
           excerpt(text));
  return 86400.0 * static_cast<double>(std::chrono::sys_days(day).time_since_epoch().count()) +
         seconds;
}

int parse_time_of_day(std::string_view text) {
  TimeReader reader(text);
  const int hours = reader.number(2, 23);
  const int minutes = reader.number_after(":", 59);
  if (reader.accept(":")) reader.number(2, 0);
  if (!reader.is_sound()) refuse("{} must be a time of day from 00:00 to 23:59", excerpt(text));
  return 60 * hours + minutes;
}

std::string format_time_of_day(int minutes) {
  return fmt::format("{:02}:{:02}", minutes / 60, minutes % 60);
}

}  // namespace retrace::formats

#pragma once

#include <string>
#include <string_view>

// These throw InputError with the cause.

namespace retrace::formats {

/// Unix time, from ISO 8601 with a zone, as in "2027-01-31T22:00+01:00".
double parse_date_time(std::string_view text);
/// Minutes after midnight, from "22:00".
int parse_time_of_day(std::string_view text);
std::string format_time_of_day(int minutes);

}  // namespace retrace::formats

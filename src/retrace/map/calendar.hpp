#pragma once

#include <string>

#include "retrace/core/goal.hpp"

namespace retrace::map {

/// The zone of this computer, where it can be told, and otherwise UTC.
std::string local_zone();

/// The first start after `time`; both are in Unix time. Throws InputError for a timetable that is
/// unsound or of an unknown zone. A build of the core alone knows only UTC.
double next_start(const Timetable& timetable, double time);

/// As "2027-01-31T22:00:00Z", or below kEarliestUnixTime as "t = 12.5 s".
std::string time_in_words(double time);

}  // namespace retrace::map

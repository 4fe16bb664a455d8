#include "retrace/map/calendar.hpp"

#include <fmt/core.h>

#include <chrono>
#include <cmath>

#include "retrace/core/error.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/map/names.hpp"

// The date library knows only the changes that a zone's file lists, and outside Debian's family
// those may end years ago. The standard library follows the zone's rule.
#if defined(RETRACE_HAS_TIME_ZONES) && __cpp_lib_chrono >= 201907L
namespace date = std::chrono;
#elif defined(RETRACE_HAS_TIME_ZONES)
#include <date/tz.h>
#endif

namespace retrace::map {
namespace {

constexpr std::int64_t kSecondsInDay = 86400;
constexpr int kMinutesInDay = 1440;
constexpr double kLatestTime = 2e11;

/// A local time that the clocks skip is their jump, and one that comes twice is the first.
double unix_time_of(const std::string& zone, std::int64_t day, int minute) {
  const std::int64_t local = day * kSecondsInDay + std::int64_t{minute} * 60;
  if (zone == "UTC") return static_cast<double>(local);
#ifdef RETRACE_HAS_TIME_ZONES
  try {
    const auto time = date::locate_zone(zone)->to_sys(
        date::local_seconds(std::chrono::seconds(local)), date::choose::earliest);
    return static_cast<double>(time.time_since_epoch().count());
  } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): it is refused below
  }
#endif
  throw InputError(fmt::format("there is no time zone {}; give one such as Europe/Rome or UTC",
                               in_quotes(zone)));
}

void require_sound(const Timetable& timetable) {
  if (!(timetable.every >= 10 && timetable.every <= kSecondsInDay)) {
    throw InputError(
        fmt::format("every is {}; it must be from 10 to {} s", timetable.every, kSecondsInDay));
  }
  for (const int minute : {timetable.from, timetable.until.value_or(0)}) {
    if (minute < 0 || minute >= kMinutesInDay)
      throw InputError("a time of day must be from 00:00 to 23:59");
  }
  if ((timetable.days & Timetable::kEveryDay) == 0)
    throw InputError("a schedule needs at least one day");
}

}  // namespace

std::string local_zone() {
#ifdef RETRACE_HAS_TIME_ZONES
  try {
    return std::string(date::current_zone()->name());
  } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): UTC serves
  }
#endif
  return "UTC";
}

double next_start(const Timetable& timetable, double time) {
  require_sound(timetable);
  time = std::clamp(time, -kLatestTime, kLatestTime);
  const auto& [every, from, until, days, zone] = timetable;
  // Yesterday's hours may not be over, and the zone may be a day behind.
  for (auto day = static_cast<std::int64_t>(std::floor(time / kSecondsInDay)) - 2;; ++day) {
    const std::chrono::weekday weekday{std::chrono::sys_days(std::chrono::days(day))};
    if (((days >> weekday.c_encoding()) & 1U) == 0) continue;
    const double first = unix_time_of(zone, day, from);
    const double last = until ? unix_time_of(zone, day + (*until < from ? 1 : 0), *until)
                              : unix_time_of(zone, day + 1, from) - 1;
    const double start = first + std::max(std::floor((time - first) / every) + 1, 0.0) * every;
    // The day on which the clocks go back has 25 hours, and room for a second daily start.
    if (start <= last && (start == first || every < kSecondsInDay)) return start;
  }
}

std::string time_in_words(double time) {
  if (!(time >= kEarliestUnixTime && time <= kLatestTime)) return fmt::format("t = {:.1f} s", time);
  const auto whole = static_cast<std::int64_t>(time);
  const std::chrono::year_month_day day{
      std::chrono::sys_days(std::chrono::days(whole / kSecondsInDay))};
  const std::int64_t second = whole % kSecondsInDay;
  return fmt::format("{}-{:02}-{:02}T{:02}:{:02}:{:02}Z", int{day.year()}, unsigned{day.month()},
                     unsigned{day.day()}, second / 3600, second / 60 % 60, second % 60);
}

}  // namespace retrace::map

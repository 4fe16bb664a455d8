#include "retrace/navigation/mission/schedules.hpp"

#include <fmt/core.h>

#include <utility>

#include "retrace/map/calendar.hpp"
#include "retrace/map/names.hpp"

namespace retrace::navigation {
namespace {

constexpr std::size_t kMostSchedules = 100;
/// A robot that was off at a start makes up for it within this, and within half of the period, s.
constexpr double kLatestStart = 900;
constexpr double kLongestGap = 8 * 86400;

}  // namespace

void add_schedule(Agenda& agenda, Goal goal, const JobOptions& options) {
  map::require_name("a schedule's", goal.name);
  std::string& zone = goal.timetable.zone;
  if (zone.empty()) zone = options.time_zone.empty() ? map::local_zone() : options.time_zone;
  map::next_start(goal.timetable, 0);
  const auto found = map::find_named(agenda.schedules, goal.name);
  if (found == agenda.schedules.end() && agenda.schedules.size() >= kMostSchedules)
    throw InputError(fmt::format("there may be {} schedules at the most", kMostSchedules));
  Schedule& schedule =
      found != agenda.schedules.end() ? found->second : agenda.schedules[goal.name];
  if (schedule.goal.timetable != goal.timetable) schedule.next_start.reset();
  schedule.goal = std::move(goal);
}

void end_schedule(Agenda& agenda, const std::string& name) {
  const auto found = map::find_named(agenda.schedules, name);
  if (found == agenda.schedules.end())
    throw InputError("there is no schedule called " + map::in_quotes(name));
  agenda.schedules.erase(found);
}

Goal run_of(const Goal& schedule) {
  return {.laps = schedule.laps,
          .is_urgent = schedule.is_urgent,
          .within = schedule.within,
          .if_blocked = schedule.if_blocked,
          .route = schedule.route};
}

std::vector<Job> jobs_due(Agenda& agenda, double clock, Chronicle& chronicle) {
  std::vector<Job> jobs;
  for (auto& [name, schedule] : agenda.schedules) {
    const Timetable& timetable = schedule.goal.timetable;
    const double grace = std::min(kLatestStart, timetable.every / 2);
    std::optional<double>& next = schedule.next_start;
    if (next && *next > clock && *next < clock + kLongestGap) continue;
    ++agenda.revision;
    // It is new, or the clock has been set back. A start of this very second counts.
    if (!next || *next > clock) next = map::next_start(timetable, clock - 1);
    const auto leave_out = [&, title = name](double start, const char* cause) {
      chronicle.note(EventKind::goal, 0,
                     fmt::format("schedule {}: the start at {} is left out, since {}", title,
                                 map::time_in_words(start), cause));
    };
    if (*next < clock - grace) {
      leave_out(*next, "the robot was not running; so is any other until now");
      next = map::next_start(timetable, clock - grace);
    }
    if (*next > clock) continue;
    const double start = std::exchange(*next, map::next_start(timetable, clock));
    if (std::ranges::count(agenda.queue, name, &Job::schedule) > 0) {
      leave_out(start, "the run before it has not ended");
      continue;
    }
    Job& job = jobs.emplace_back(
        Job{.goal = run_of(schedule.goal), .schedule = name, .lapses_at = start + timetable.every});
    job.goal.key = fmt::format("{} at {}", name, map::time_in_words(start));
  }
  return jobs;
}

}  // namespace retrace::navigation

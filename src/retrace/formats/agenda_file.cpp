#include "retrace/formats/agenda_file.hpp"

#include <nlohmann/json.hpp>

#include "retrace/formats/fleet/records.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/map/calendar.hpp"
#include "retrace/map/places.hpp"

namespace retrace::formats {
namespace {

using Stored = nlohmann::json;

JsonObject progress_json(const Progress& progress) {
  JsonObject json;
  json.add("step", progress.step)
      .add("stops", progress.stops)
      .add("stops_left", progress.stops_left)
      .add("earlier_stops", progress.earlier_stops)
      .add("skipped", progress.skipped)
      .add("suspended", progress.was_suspended)
      .add("waited", progress.waited);
  if (const auto& stance = progress.left_off)
    json.add("left_off",
             JsonList().add(stance->spot.vertex, stance->spot.along, stance->turned_about));
  return json;
}

JsonObject job_json(const Job& job) {
  JsonObject json;
  json.add("goal", goal_json(job.goal))
      .add_if("given_at", job.given_at)
      .add_if("deadline", job.deadline)
      .add_if("lapses_at", job.lapses_at);
  if (!job.schedule.empty()) json.add("schedule", job.schedule);
  if (!job.steps.empty() && job.goal.kind == GoalKind::repeat)
    json.add("steps", steps_json(job.steps));
  return job.has_begun ? json.add("progress", progress_json(job.progress)) : json;
}

std::optional<double> stored_time(const Stored& json, const char* key) {
  return json.contains(key) ? std::optional(json[key].get<double>()) : std::nullopt;
}

Goal stored_goal(const Stored& json) {
  if (!json.is_object()) refuse("a goal is missing");
  return parse_goals(json.dump()).front();
}

Job stored_job(const Stored& json) {
  Job job{.goal = stored_goal(json.at("goal")),
          .given_at = stored_time(json, "given_at"),
          .deadline = stored_time(json, "deadline"),
          .schedule = json.value("schedule", ""),
          .lapses_at = stored_time(json, "lapses_at"),
          .has_begun = json.contains("progress")};
  if (json.contains("steps"))
    job.steps = stored_goal({{"do", "route"}, {"steps", json["steps"]}}).steps;
  map::require_sound(job.steps, job.goal.laps);
  if (!job.has_begun) return job;
  const Stored& progress = json["progress"];
  job.progress = {.step = progress.at("step"),
                  .stops = progress.at("stops"),
                  .stops_left = progress.at("stops_left"),
                  .earlier_stops = progress.at("earlier_stops"),
                  .skipped = progress.at("skipped"),
                  .was_suspended = progress.at("suspended"),
                  .waited = progress.at("waited")};
  if (progress.contains("left_off")) {
    const Stored& stance = progress["left_off"];
    job.progress.left_off = Stance{{stance.at(0), stance.at(1)}, stance.at(2)};
  }
  return job;
}

GoalReport stored_report(const Stored& json) {
  GoalReport report{.goal = stored_goal(json.at("goal")), .reason = json.at("reason")};
  for (const GoalStage stage : {GoalStage::done, GoalStage::failed, GoalStage::cancelled}) {
    if (json.at("stage") == name_of(stage)) report.stage = stage;
  }
  if (json.contains("residual"))
    report.residual =
        Pose2{{json["residual"].at(0), json["residual"].at(1)}, json["residual"].at(2)};
  return report;
}

}  // namespace

std::string format_agenda(const Agenda& agenda) {
  const auto ended_json = [](const GoalReport& report) {
    return JsonObject()
        .add("goal", goal_json(report.goal))
        .add("stage", name_of(report.stage))
        .add("reason", report.reason)
        .add_if("residual", report.residual);
  };
  const auto schedule_json = [](const auto& entry) {
    return JsonObject()
        .add("goal", goal_json(entry.second.goal))
        .add_if("next_start", entry.second.next_start);
  };
  return JsonObject()
             .add("format", kAgendaFormatVersion)
             .add("map", std::to_string(agenda.map))
             .add("goal_file", agenda.goal_file)
             .add("paused", agenda.is_paused)
             .add("last_id", agenda.last_id)
             .add("queue", json_list(agenda.queue, job_json))
             .add("ended", json_list(agenda.ended, ended_json))
             .add("schedules", json_list(agenda.schedules, schedule_json))
             .add("fleet", commission_json(agenda.fleet))
             .add("keys",
                  json_list(agenda.keys,
                            [](const auto& key) { return JsonList().add(key.first, key.second); }))
             .str() +
         '\n';
}

Agenda parse_agenda(std::string_view text) try {
  JsonCursor(text).skip_value();  // It bounds the nesting
  const Stored json = Stored::parse(text);
  if (json.at("format").get<double>() > kAgendaFormatVersion)
    refuse("a newer Retrace has written it");
  Agenda agenda{.last_id = json.at("last_id"),
                .is_paused = json.at("paused"),
                .map = parse_count(json.at("map").get<std::string>()).value_or(0),
                .goal_file = json.at("goal_file")};
  for (const Stored& job : json.at("queue")) agenda.queue.push_back(stored_job(job));
  for (const Stored& report : json.at("ended")) agenda.ended.push_back(stored_report(report));
  for (const Stored& key : json.at("keys")) agenda.keys.emplace_back(key.at(0), key.at(1));
  for (const Stored& schedule : json.at("schedules")) {
    const Goal goal = stored_goal(schedule.at("goal"));
    map::next_start(goal.timetable, 0);
    agenda.schedules[goal.name] = {goal, stored_time(schedule, "next_start")};
  }
  if (json.contains("fleet")) agenda.fleet = parse_commission(json["fleet"].dump());
  return agenda;
} catch (const Stored::exception& error) {
  refuse("it is damaged: {}", error.what());
}

}  // namespace retrace::formats

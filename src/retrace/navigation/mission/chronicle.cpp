#include "retrace/navigation/mission/chronicle.hpp"

#include <fmt/format.h>

#include <utility>

#include "retrace/map/edits.hpp"
#include "retrace/map/places.hpp"

namespace retrace::navigation {
namespace {

EventKind kind_of_event(GoalKind kind) {
  using enum GoalKind;
  if (is_edit(kind)) return EventKind::edit;
  if (kind == grant || kind == answer) return EventKind::action;
  const bool intervenes = kind == pause || kind == resume || kind == cancel || kind == here;
  return intervenes ? EventKind::intervention : EventKind::goal;
}

}  // namespace

std::string goal_in_words(const Goal& goal) {
  constexpr std::size_t kMostNamed = 4;
  std::string words = name_of(goal.kind);
  for (const std::string& name : {goal.name, goal.route, goal.gate.value_or(""), goal.action}) {
    if (!name.empty()) words += ' ' + name.substr(0, 100);
  }
  for (std::size_t i = 0; i < std::min(goal.targets.size(), kMostNamed); ++i) {
    const Target& target = goal.targets[i];
    words += i > 0 ? ", " : goal.kind == GoalKind::repeat ? " to " : " at ";
    words += target.place.empty() ? fmt::format("vertex {}", target.vertex)
                                  : target.place.substr(0, 100);
  }
  return goal.targets.size() > kMostNamed ? words + ", ..." : words;
}

void Chronicle::set_clock(double clock) {
  clock_ = clock;
  has_clock_ = true;
  for (Event& event : std::exchange(undated_, {}))
    note(event.kind, event.goal, std::move(event.what));
}

void Chronicle::note(EventKind kind, std::uint32_t goal, std::string what) {
  Event event{.time = clock_, .kind = kind, .goal = goal, .what = std::move(what)};
  if (robot_) {
    event.spot = robot_->stance.spot;
    event.place = map::spot_in_words(graph_, robot_->stance.spot);
    event.position = (graph_.vertices()[robot_->vertex].T_map_vertex * robot_->T_vertex_robot.mean)
                         .planar()
                         .position;
  }
  if (!has_clock_) return undated_.push_back(std::move(event));
  event.number = history_->add(event);
  news_.push_back(std::move(event));
}

void Chronicle::note_end(const GoalReport& report) {
  const GoalKind kind = report.goal.kind;
  // A hand on the stick sends many a second, and the errand tells of answers.
  if (kind == GoalKind::steer || (kind == GoalKind::answer && report.stage == GoalStage::done))
    return;
  note(kind_of_event(kind), report.goal.id,
       fmt::format("{}: {}{}{}", goal_in_words(report.goal), name_of(report.stage),
                   report.reason.empty() ? "" : ", ", report.reason));
}

void Chronicle::follow(const Command& command, bool is_emergency, std::optional<std::uint32_t> trip,
                       const std::optional<Guidance>& guidance) {
  if (std::exchange(was_emergency_, is_emergency) != is_emergency)
    note(EventKind::intervention, trip.value_or(0),
         is_emergency ? "the emergency stop is engaged" : "the emergency stop is released");
  follow_stop(command, is_emergency ? std::nullopt : trip);
  if (trip && guidance) follow_detour(*trip, *guidance);
}

void Chronicle::follow_stop(const Command& command, std::optional<std::uint32_t> trip) {
  constexpr double kRealStop = 1;
  constexpr double kRealChangeOfCause = 10;
  if (!trip || command.state == DriveState::driving || command.state == DriveState::arrived) {
    if (held_since_ && !noted_cause_.empty() && trip)
      note(EventKind::resumption, *trip,
           fmt::format("drives on after {:.0f} s", clock_ - *held_since_));
    held_since_.reset();
    noted_cause_.clear();
    return;
  }
  held_since_ = held_since_.value_or(clock_);
  std::string cause = command.reason;
  std::erase_if(cause, [](char letter) { return letter >= '0' && letter <= '9'; });
  if (std::exchange(cause_, cause) != cause) cause_since_ = clock_;
  const bool is_news = noted_cause_.empty()
                           ? clock_ - *held_since_ >= kRealStop
                           : cause != noted_cause_ && clock_ - cause_since_ >= kRealChangeOfCause;
  if (!is_news || cause.empty()) return;
  noted_cause_ = cause;
  note(EventKind::stop, *trip, command.reason);
}

void Chronicle::follow_detour(std::uint32_t trip, const Guidance& guidance) {
  constexpr double kOffTheLine = 0.3;
  const double offset = std::abs(guidance.lateral_error);
  if (offset < kOffTheLine / 2) is_on_detour_ = false;
  if (is_on_detour_ || offset < kOffTheLine ||
      (guidance.obstacles.empty() && guidance.movers.empty()))
    return;
  is_on_detour_ = true;
  note(EventKind::detour, trip,
       fmt::format("leaves the line to the {}, round something in the way",
                   guidance.lateral_error > 0 ? "left" : "right"));
}

}  // namespace retrace::navigation

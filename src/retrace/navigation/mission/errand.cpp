#include "retrace/navigation/mission/errand.hpp"

#include <fmt/format.h>

#include <utility>

#include "retrace/map/names.hpp"
#include "retrace/map/naming.hpp"
#include "retrace/map/places.hpp"

namespace retrace::navigation {
namespace {

using Kind = RouteStep::Kind;

/// Along their run; infinite on two.
double distance_between(const PoseGraph& graph, Spot a, Spot b) {
  if (graph.vertices()[a.vertex].run != graph.vertices()[b.vertex].run) return INFINITY;
  return std::abs(graph.station_of(a) - graph.station_of(b));
}

/// Tags that a route covers are on only while it does, so that no row is sprayed in passing.
void mute_covered_tags(const std::list<Job>& queue, const std::string& covering,
                       std::vector<std::string>& tags) {
  for (const Job& job : queue) {
    for (const RouteStep& step : job.steps) {
      if (step.kind == Kind::cover && step.name != covering)
        std::erase(tags, map::canonical(step.name));
    }
  }
}

}  // namespace

Errand::Errand(const Means& means, Job& job) : means_(means), job_(job) {
  Progress& progress = job.progress;
  if (!job.has_begun && job.goal.kind == GoalKind::repeat) {
    job.steps = map::steps_of(means.site.graph(), job.goal);
    map::stops_of(means.site.graph(), job.goal, {});
  }
  if (job.goal.kind == GoalKind::wait)
    job.steps = {{.kind = Kind::wait, .seconds = job.goal.seconds}};
  if (job.goal.kind == GoalKind::charge) progress = {};
  if (awaited_action(job)) progress.waited = 0;
  must_check_post_ =
      job.goal.kind == GoalKind::repeat && !job.steps.empty() && !step_at(progress.step).drives();
}

/// A charge is a trip and a stay, and the last teach is one trip, whatever its laps.
std::size_t Errand::step_count() const {
  if (job_.goal.kind == GoalKind::charge) return 2;
  if (job_.goal.kind == GoalKind::wait || job_.steps.empty()) return 1;
  return job_.steps.size() * static_cast<std::size_t>(job_.goal.laps);
}

std::size_t Errand::end_of_drive() const {
  std::size_t end = job_.progress.step + 1;
  while (!job_.steps.empty() && end < step_count() && step_at(end).drives()) ++end;
  return end;
}

void Errand::prepare(double clock) {
  clock_ = clock;
  if (trip_ || is_done()) return;
  const std::size_t step = job_.progress.step;
  if (job_.steps.empty() ? step == 0 : step_at(step).drives()) {
    begin_trip([this](const Whereabouts& robot) { return main_trip(robot); });
    is_side_trip_ = must_check_post_ = must_return_ = false;
  } else if (!job_.steps.empty() && (must_return_ || step_at(step).kind == Kind::face)) {
    begin_trip([this](const Whereabouts&) { return trip_to_post(); });
    is_side_trip_ = true;
    must_check_post_ = must_return_ = false;
  }
}

void Errand::begin_trip(RepeatTask::TripMaker make_trip) {
  trip_ = std::make_unique<RepeatTask>(means_.site, means_.gates, std::move(make_trip));
  skipped_on_trip_ = 0;
}

Trip Errand::main_trip(const Whereabouts& robot) {
  const Progress& progress = job_.progress;
  if (job_.goal.kind == GoalKind::repeat && progress.step == 0 && progress.stops == 0)
    means_.foresight.require_charge(job_.goal, robot.stance);
  Trip trip = whole_trip(robot);
  leave_out_what_is_done(trip, robot);
  return trip;
}

Trip Errand::whole_trip(const Whereabouts& robot) const {
  const PoseGraph& graph = means_.site.graph();
  Trip trip{.if_blocked = job_.goal.if_blocked};
  const auto add = [&trip](const Stop& stop, const std::string& covers = "") {
    trip.stops.push_back({stop, trip.stops.size(), covers});
  };
  const auto park_at = [&](const Target& target) {
    add(map::station_stop(graph, target));
    trip.station = map::station_of(graph, target);
  };
  if (job_.goal.kind == GoalKind::charge) {
    auto charger = means_.foresight.nearest_charger(robot.stance, clock_);
    if (!charger) charger = means_.foresight.nearest_charger(robot.stance, kForGood);
    if (!charger) throw InputError("no way leads to a charger");
    park_at({charger->place});
  } else if (job_.steps.empty()) {
    for (const Stop& stop : map::stops_of(graph, job_.goal, robot.stance.spot)) add(stop);
  } else {
    for (std::size_t i = job_.progress.step, end = end_of_drive(); i < end; ++i) {
      const RouteStep& step = step_at(i);
      if (step.kind == Kind::cover) {
        for (const Stop& stop :
             map::stops_to_cover(graph, step.name, means_.foresight.covers_as_taught()))
          add(stop, step.name);
      } else if (i + 1 == end) {
        park_at(step.target);
      } else {
        add({map::spot_of(graph, step.target)});
      }
    }
  }
  return trip;
}

void Errand::leave_out_what_is_done(Trip& trip, const Whereabouts& robot) {
  // A robot rolls on after the last save before a kill, m.
  constexpr double kLostInRestart = 5;
  constexpr double kSameSpot = 0.3;
  const PoseGraph& graph = means_.site.graph();
  Progress& progress = job_.progress;
  const std::size_t stops = trip.stops.size();
  // Where an edit has changed what there is to cover, all of it is, so that nothing is missed.
  const bool is_same_drive = progress.stops == stops || (progress.stops > 0 && job_.steps.empty());
  progress.stops_left =
      is_same_drive ? std::clamp<std::size_t>(progress.stops_left, 1, stops) : stops;
  progress.stops = stops;
  trip.stops.erase(trip.stops.begin(),
                   trip.stops.end() - static_cast<std::ptrdiff_t>(progress.stops_left));
  const bool was_suspended = std::exchange(progress.was_suspended, false);
  if (!is_same_drive || !progress.left_off) return;

  // A delivery only has to get there. Other work is done on the way, and goes on from where it was.
  const Spot left_off = progress.left_off->spot;
  const Rules& rules = graph.rules().after(left_off);
  const TripStop next = trip.stops.front();
  const bool works_on_way =
      next.stop.keeps_to_run ||
      (next.covers.empty() && (job_.goal.targets.empty() || !rules.tags.empty()));
  const bool is_there = distance_between(graph, left_off, robot.stance.spot) <
                        (was_suspended ? kSameSpot : kLostInRestart);
  if (!works_on_way || is_there || rules.is_removed || rules.is_closed(clock_)) return;
  trip.stops.insert(trip.stops.begin(), {{left_off}, next.number, next.covers});
  is_coming_back_ = true;
}

Trip Errand::trip_to_post() const {
  const PoseGraph& graph = means_.site.graph();
  std::optional<double> yaw;
  std::size_t index = job_.progress.step;
  for (; !step_at(index).drives(); --index) {
    if (step_at(index).kind == Kind::face && !yaw) yaw = step_at(index).yaw;
  }
  const RouteStep& step = step_at(index);
  const bool is_place = step.kind == Kind::to;
  Stop stop = is_place
                  ? map::station_stop(graph, step.target)
                  : Stop{map::stops_to_cover(graph, step.name, means_.foresight.covers_as_taught())
                             .back()
                             .spot};
  Station station = is_place ? map::station_of(graph, step.target) : Station{};
  if (yaw) {
    station.yaw = map::turn_to(means_.site.access().map(), stop.spot, *yaw);
    stop.turned_about.reset();
  }
  return {.stops = {{stop}}, .station = station, .if_blocked = job_.goal.if_blocked};
}

Proposal Errand::drive(const Observation& observation, const Tick& tick, Status& status,
                       MissionState& state) {
  Proposal proposal = trip_->step(observation, tick, status, state);
  note_progress(state);
  if (proposal.command.state != DriveState::arrived) return proposal;
  last_ = proposal.command;
  residual_ = state.residual;
  if (state.robot) job_.progress.left_off = state.robot->stance;
  end_trip();
  if (!is_done()) proposal.command = halt(DriveState::driving, "");
  return proposal;
}

void Errand::note_progress(MissionState& state) {
  Progress& progress = job_.progress;
  RouteChoice* choice = trip_->choice();
  if (choice == nullptr) return;
  for (std::string& words : choice->take_diversions())
    means_.chronicle.note(EventKind::detour, job_.goal.id, std::move(words));
  progress.skipped += choice->skipped() - std::exchange(skipped_on_trip_, choice->skipped());
  const Journey* journey = trip_->journey();
  if (journey == nullptr) return;

  const std::size_t reached = journey->stops_reached();
  const TripStop& next = choice->next_stop(reached);
  mute_covered_tags(means_.agenda.queue, next.stop.keeps_to_run ? next.covers : "", state.tags);
  state.stops_reached = progress.earlier_stops;
  if (is_side_trip_) return;
  state.stops_reached += next.number + (reached >= choice->trip().stops.size() ? 1 : 0);
  is_coming_back_ = is_coming_back_ && reached + 1 < choice->trip().stops.size() &&
                    choice->next_stop(reached + 1).number == next.number;
  progress.stops_left = progress.stops - next.number;
  if (!is_coming_back_) progress.left_off = journey->stance();
}

void Errand::end_trip() {
  Progress& progress = job_.progress;
  const bool is_there = trip_->choice()->reaches_end();
  trip_.reset();
  std::size_t next = progress.step;
  if (!is_side_trip_) {
    next = end_of_drive();
    progress.earlier_stops += progress.stops;
  } else if (step_at(next).kind == Kind::face) {
    ++next;
  }
  if (!is_there && job_.goal.kind == GoalKind::charge)
    throw InputError("the charger cannot be reached");
  // The actions of a stop go with it.
  while (!is_there && !job_.steps.empty() && next < step_count() && !step_at(next).drives()) ++next;
  if (next != progress.step) advance_to(next);
}

void Errand::advance_to(std::size_t step) {
  Progress& progress = job_.progress;
  progress.step = step;
  progress.stops = progress.stops_left = 0;
  progress.waited = 0;
  progress.was_suspended = false;
  ++means_.agenda.revision;
}

Command Errand::stand(const Tick& tick, MissionState& state) {
  constexpr double kAtPost = 0.3;
  Progress& progress = job_.progress;
  if (is_done()) return last_;
  if (must_check_post_ && state.robot) {
    const Stance now = state.robot->stance;
    const std::optional<Stance>& post = progress.left_off;
    must_return_ = !post || post->turned_about != now.turned_about ||
                   state.robot->offset > 2 * kAtPost ||
                   distance_between(means_.site.graph(), post->spot, now.spot) > kAtPost;
    must_check_post_ = false;
  }
  if (must_return_ && job_.goal.kind == GoalKind::charge) advance_to(0);
  if (job_.goal.kind == GoalKind::charge && progress.step == 1) return await_charge(tick);
  const bool is_action = !job_.steps.empty() && (step_at(progress.step).kind == Kind::wait ||
                                                 step_at(progress.step).kind == Kind::ask);
  if (!is_action || must_check_post_ || must_return_) return halt(DriveState::driving, "");

  const RouteStep& step = step_at(progress.step);
  state.residual = residual_;
  if (step.kind == Kind::wait || !tick.was_held) progress.waited += tick.period;
  const bool is_over = step.seconds - progress.waited < tick.period / 2;
  if (step.kind == Kind::wait) {
    if (!is_over)
      return halt(DriveState::waiting,
                  fmt::format("waiting for {:.0f} s", step.seconds - progress.waited));
    advance_to(progress.step + 1);
  } else if (is_over) {
    end_action(job_, fmt::format("no answer came within {} s", step.seconds), means_.chronicle);
    ++means_.agenda.revision;
  } else {
    state.action = awaited_action(job_);
    return halt(DriveState::waiting, "waiting for the payload to do " + step.name);
  }
  return is_done() ? last_ : halt(DriveState::driving, "");
}

Command Errand::await_charge(const Tick& tick) {
  constexpr double kRealRise = 0.01;
  const BatteryOptions& options = means_.site.options().battery;
  Progress& progress = job_.progress;
  const double level = means_.battery.level().value_or(0);
  if (level >= options.full) {
    advance_to(2);
    return last_;
  }
  progress.waited += tick.period;
  if (!best_level_ || level >= *best_level_ + kRealRise) {
    best_level_ = level;
    progress.waited = 0;
  }
  if (progress.waited > options.patience) {
    throw InputError(
        means_.battery.level()
            ? fmt::format("the battery has not charged for {:.0f} s, and is at {:.0f} %",
                          options.patience, 100 * level)
            : "no battery level is heard");
  }
  return halt(DriveState::waiting, fmt::format("charging, at {:.0f} %", 100 * level));
}

std::string Errand::remark() const {
  const std::size_t skipped = job_.progress.skipped;
  if (skipped == 0) return last_.reason;
  return fmt::format("{} of its stops, stretches and actions {} left out", skipped,
                     skipped == 1 ? "was" : "were");
}

std::optional<ActionRequest> Errand::awaited_action(const Job& job) {
  const std::size_t index = job.progress.step;
  if (job.steps.empty() || index >= job.steps.size() * static_cast<std::size_t>(job.goal.laps))
    return std::nullopt;
  const RouteStep& step = job.steps[index % job.steps.size()];
  if (step.kind != Kind::ask) return std::nullopt;
  const auto before = std::make_reverse_iterator(
      job.steps.begin() + static_cast<std::ptrdiff_t>(index % job.steps.size()));
  const auto post = std::find_if(before, job.steps.rend(), std::mem_fn(&RouteStep::drives));
  return ActionRequest{
      .id = fmt::format("{:.0f}-{}-{}", 1000 * job.given_at.value_or(0), job.goal.id, index),
      .name = step.name,
      .details = step.details,
      .place = post != job.steps.rend() ? post->target.place : ""};
}

void Errand::end_action(Job& job, const std::string& fault, Chronicle& chronicle) {
  Progress& progress = job.progress;
  const RouteStep& step = job.steps[progress.step % job.steps.size()];
  chronicle.note(EventKind::action, job.goal.id,
                 fmt::format("{}, with the id {}: {}", step.name,
                             awaited_action(job).value_or(ActionRequest{}).id,
                             fault.empty() ? "done" : "failed, " + fault));
  if (!fault.empty() && !step.is_optional)
    throw InputError(fmt::format("the action {} has failed: {}", step.name, fault));
  progress.skipped += fault.empty() ? 0 : 1;
  ++progress.step;
  progress.waited = 0;
}

}  // namespace retrace::navigation

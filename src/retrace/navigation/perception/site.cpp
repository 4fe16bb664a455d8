#include "retrace/navigation/perception/site.hpp"

#include "retrace/map/naming.hpp"
#include "retrace/map/upkeep.hpp"

namespace retrace::navigation {

using map::fingerprint_of;

Site::Site(Sensor sensor, MapAccess& access, const Robot& robot, const NavigationOptions& options)
    : access_(access),
      robot_(robot),
      options_(options),
      memory_(options.memory ? options.memory : std::make_shared<RobotMemory>()),
      earlier_calibration_(earlier_calibration(access.graph(), robot, options)),
      locator_(sensor, access.reader(), robot, options),
      ways_(access.map(), robot_in_taught_frame(access.map(), robot)),
      heights_(sensor == Sensor::stereo ||
                       (sensor == Sensor::lidar && options.vision.assesses_lidar)
                   ? std::make_unique<HeightSurvey>(sensor, access.reader(), robot, options)
                   : nullptr),
      obstacles_(sensor == Sensor::stereo
                     ? make_stereo_source(*heights_, options)
                     : make_lidar_source(sensor, access.reader(), robot, options, heights_.get()),
                 access.reader(), robot, options.lidar) {
  locator_.assume_timing(earlier_calibration_);
}

Senses Site::sense(const Observation& observation, const Tick& tick) {
  Senses senses = locator_.sense(observation, tick);
  if (heights_) heights_->follow(senses);
  obstacles_.follow(senses);
  memory_->sensors = calibration();
  return senses;
}

SensorCalibration Site::calibration() const {
  return estimation::combined(earlier_calibration_, locator_.calibration());
}

GroundLessons& Site::ground() { return memory_->ground[fingerprint_of(graph())]; }

Visits& Site::visits() { return memory_->visits[fingerprint_of(graph())]; }

Foothold Site::foothold() {
  const Whereabouts robot = whereabouts();
  const Pose3 T_robot_taught = robot_in_taught_frame(access_.map(), robot_).inverse();
  return map::foothold_near(access_.map(), robot.vertex,
                            (robot.T_vertex_robot.mean * T_robot_taught).planar());
}

Whereabouts Site::whereabouts_by(VertexId vertex) {
  constexpr double kBeside = 0.5;
  const Whereabouts nearest = whereabouts();
  const VertexId before = tracking().fix().vertex;
  if (!tracking().move_to(vertex)) return nearest;
  const Pose3 T_robot_taught = robot_in_taught_frame(access_.map(), robot_).inverse();
  const auto [spot, T_spot_robot] = map::foothold_near(
      access_.map(), vertex, (tracking().fix().T_vertex_robot.mean * T_robot_taught).planar());
  const double offset = norm(T_spot_robot.position);
  if (offset > nearest.offset + kBeside || !tracking().move_to(spot.vertex)) {
    tracking().move_to(before);
    return nearest;
  }
  return {.vertex = spot.vertex,
          .T_vertex_robot = tracking().fix().T_vertex_robot,
          .stance = {spot, std::abs(T_spot_robot.yaw) > kPi / 2},
          .offset = offset,
          .turn = T_spot_robot.yaw};
}

void Site::restart(SearchScope scope) {
  if (scope.hint) access_.read_around(*scope.hint);
  for (const std::optional<Fix>& place : {scope.kept, scope.told}) {
    if (place) access_.read_around(place->vertex);
  }
  locator_.restart(std::move(scope));
  obstacles_.forget_map();
}

std::optional<Fix> Site::kept_place() const {
  const std::optional<LastPlace>& place = memory_->place;
  if (!place || place->vertex >= graph().vertices().size() || place->map != fingerprint_of(graph()))
    return std::nullopt;
  return Fix{place->vertex, {.mean = Pose3::from_planar(place->T_vertex_robot)}};
}

void Site::keep_place(const std::optional<Whereabouts>& robot) {
  if (robot) {
    memory_->place = {fingerprint_of(graph()), robot->vertex, robot->T_vertex_robot.mean.planar()};
  } else if (tracking().is_displaced()) {
    memory_->place.reset();
  }
}

std::vector<Whereabouts> Site::candidates() {
  std::vector<Whereabouts> all;
  if (tracking().is_placed()) return all;
  for (const Fix& rival : tracking().rivals())
    all.push_back(ways_.beside(rival, tracking().scope().limit));
  return all;
}

Command Site::halt_unplaced() {
  Command stop = locator_.halt_unplaced();
  if (access_.is_late()) stop.reason = map::LateError().what();
  return stop;
}

std::unique_ptr<TeachRecorder> Site::teach_recorder(map::RunWriter& run) const {
  if (locator_.sensor() == Sensor::stereo)
    return make_stereo_teach_recorder(run, robot_, *heights_);
  return make_lidar_teach_recorder(run, access_.reader(), locator_.sensor(), robot_, options_.lidar,
                                   heights_.get());
}

void Site::take_teach(const Fix& fix) {
  ways_ = WayFinder(access_.map(), {});
  restart({});
  tracking().take(fix);
}

ExperienceRecorder& Site::experience_recorder() {
  if (experiences_) return *experiences_;
  Run repeat = run();
  repeat.is_taught = false;
  const int slots = options_.network.experiences;
  experiences_ =
      repeat.sensor == Sensor::stereo
          ? make_stereo_experience_recorder(access_.writable(), repeat, slots, *heights_)
          : make_lidar_experience_recorder(access_.writable(), repeat, slots, heights_.get());
  return *experiences_;
}

}  // namespace retrace::navigation

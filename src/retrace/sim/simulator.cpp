#include "retrace/sim/simulator.hpp"

#include <algorithm>
#include <utility>

#include "retrace/core/error.hpp"
#include "retrace/core/vec3.hpp"
#include "retrace/map/gnss.hpp"
#include "retrace/sim/routes.hpp"

namespace retrace::sim {
namespace {

constexpr double kLongestSubstep = 0.02;
constexpr double kSpeedNoise = 0.005;
constexpr double kGyroNoise = 0.003;

/// The ground is meshed only near where the robot may go.
constexpr double kMeshStationSpacing = 4;

}  // namespace

Simulator::Simulator(const Scenario& scenario, Phase phase)
    : scenario_(scenario),
      phase_(phase),
      supplies_pose_((scenario.mode == Mode::follow ||
                      (scenario.mode == Mode::go_to && scenario.odometry.pose)) &&
                     phase == Phase::drive),
      random_(Random(2 * scenario.settings.seed + (phase == Phase::teach ? 1 : 0)).bits()),
      terrain_(scenario.terrain),
      vehicle_(scenario.robot, scenario.actuators),
      faults_(phase == Phase::drive ? scenario.faults : scenario.teach_faults,
              scenario.settings.seed) {
  if (scenario.route.empty()) throw InputError("the scenario has no route");
  for (const SensorModel& model : scenario.sensors) {
    if (sensor_named(scenario.robot, model.name) == nullptr)
      throw InputError("the robot has no sensor called " + model.name);
  }
  for (const Fault& fault : scenario.faults) {
    if (!fault.sensor.empty() && sensor_named(scenario.robot, fault.sensor) == nullptr)
      throw InputError("a fault is of the sensor " + fault.sensor + ", which the robot lacks");
  }
  if (phase == Phase::teach) terrain_.earthworks.clear();
  set_obstacles(phase == Phase::teach ? scenario.teach_only : scenario.obstacles);

  truth_.pose = scenario.route.front().pose;
  if (phase == Phase::drive) truth_.pose = truth_.pose * scenario.start_offset;
  truth_.T_world_robot = terrain_.rest(scenario.robot.footprint, truth_.pose);
  truth_.clearance = clearance_at(truth_.pose, 0, kGreatestClearance);
  T_world_previous_ = truth_.T_world_robot;
  // Odometry may have any origin, and nothing should come to rely on one.
  odom_ = {{random_.uniform(-10, 10), random_.uniform(-10, 10)}, random_.uniform(-kPi, kPi)};
  past_.add(0, truth_.T_world_robot.planar());
  if (const double sigma = scenario.gnss.sigma; sigma > 0)
    gnss_bias_ = {random_.normal(0.8 * sigma), random_.normal(0.8 * sigma)};
}

void Simulator::set_obstacles(const std::vector<Body>& obstacles) {
  std::vector<Body> bodies = scenario_.world;
  bodies.insert(bodies.end(), obstacles.begin(), obstacles.end());
  solids_ = {};
  for (const Body& body : bodies) {
    if (body.blocks(scenario_.robot.height)) solids_.add(body);
  }
  const std::vector<Pose2> stations = stations_of(scenario_, kMeshStationSpacing);
  if (scenario_.camera) {
    const bool is_teach = phase_ == Phase::teach;
    stereo_rig_.emplace(*scenario_.camera, is_teach ? scenario_.teach_hour : scenario_.hour,
                        is_teach ? 0 : scenario_.wind, terrain_, bodies, stations, random_);
    if (!is_teach) stereo_rig_->age(scenario_.winter);
  } else {
    scanner_.emplace(
        SensorModel{.laser = scenario_.laser, .spinning_lidar = scenario_.spinning_lidar},
        scenario_.true_mount(), scenario_.robot.footprint, terrain_, bodies, stations, random_);
  }
  further_.clear();
  for (const FurtherSensor& sensor : scenario_.robot.sensors) {
    const auto model = std::ranges::find(scenario_.sensors, sensor.name, &SensorModel::name);
    further_.emplace_back(
        model != scenario_.sensors.end() ? *model : SensorModel{sensor.name, scenario_.laser},
        sensor.T_robot_sensor, scenario_.robot.footprint, terrain_, bodies, stations, random_);
  }
}

void Simulator::read_scanners(Observation& observation) {
  const auto sweep = [&](const Scanner& scanner) {
    return scanner.sweep(T_world_previous_, truth_.T_world_robot, past_, truth_.t, scenario_.period,
                         random_);
  };
  if (scanner_) {
    SensorData data = sweep(*scanner_);
    observation.scan = std::move(data.scan);
    observation.cloud = std::move(data.cloud);
  }
  for (std::size_t i = 0; i < further_.size(); ++i) {
    const std::optional<double>& rate = scenario_.robot.sensors[i].rate;
    const auto sweeps_by = [](double sweeps) { return std::floor(sweeps + 1e-6); };
    if (rate && sweeps_by(truth_.t * *rate) == sweeps_by((truth_.t - scenario_.period) * *rate))
      continue;
    observation.sensors.push_back(sweep(further_[i]));
  }
}

Observation Simulator::observe() {
  Observation observation{.t = truth_.t};
  if (supplies_pose_) observation.pose = truth_.pose;
  if (scenario_.odometry.wheels) read_wheels(observation);
  if (scenario_.odometry.gyro) observation.gyro = read_gyro();
  if (scenario_.odometry.accel) observation.accel = read_accel();
  if (scenario_.gnss.sigma > 0 && truth_.t >= next_fix_ - 1e-6) observation.gnss = read_gnss();
  if (scenario_.battery.range > 0 && phase_ == Phase::drive) observation.battery = battery_;
  if (scenario_.shift.start > 0 && phase_ == Phase::drive)
    observation.utc = scenario_.shift.start + truth_.t;
  if (stereo_rig_) {
    if (phase_ == Phase::drive)
      stereo_rig_->set_hour(std::fmod(scenario_.hour + scenario_.time_lapse * truth_.t / 3600, 24));
    const Pose3 camera = truth_.T_world_robot * scenario_.true_mount();
    const Twist step = log_se3((T_world_previous_ * scenario_.true_mount()).inverse() * camera);
    observation.stereo =
        stereo_rig_->look(camera, truth_.t, random_, (1 / scenario_.period) * step);
  }
  read_scanners(observation);
  observation = faults_.apply(std::move(observation));
  for (const auto& [goal, t] : scenario_.goals) {
    if (phase_ == Phase::drive && t <= truth_.t && t > observed_at_)
      observation.goals.push_back(goal);
  }
  observed_at_ = truth_.t;
  return observation;
}

void Simulator::read_wheels(Observation& observation) {
  const OdometryModel& model = scenario_.odometry;
  const double scale = 1 + model.scale_error;
  const Pose2 motion = (T_world_previous_.inverse() * truth_.T_world_robot).planar();
  const double length = std::copysign(norm(motion.position), motion.position.x);
  const double length_error = random_.normal(model.noise * std::sqrt(std::abs(length)));
  const double turn_error =
      random_.normal(model.noise * std::sqrt(std::abs(motion.yaw) + 0.1 * std::abs(length)));
  odom_ = odom_ * arc(scale * length + length_error,
                      scale * motion.yaw / model.turn_slip + model.yaw_drift * length + turn_error);
  observation.odom = odom_;

  // Encoders that stand still read exactly zero.
  const auto [speed, turn_rate] = truth_.velocity;
  const double jitter = std::min(kSpeedNoise, 0.1 * (std::abs(speed) + std::abs(turn_rate)));
  observation.velocity = {.speed = scale * speed + random_.normal(jitter),
                          .turn_rate = scale * turn_rate / model.turn_slip +
                                       model.yaw_drift * speed + random_.normal(jitter)};
}

Vec3 Simulator::read_gyro() {
  const Pose3 mount = scenario_.true_mount();
  const Quaternion turn =
      ((T_world_previous_ * mount).inverse() * truth_.T_world_robot * mount).rotation;
  const double sine = std::sqrt(square(turn.x) + square(turn.y) + square(turn.z));
  const double angle_per_sine = sine > 1e-12 ? 2 * std::atan(sine / turn.w) / sine : 0;
  const auto rate = [&](double part) {
    return part * angle_per_sine / scenario_.period + scenario_.odometry.gyro_bias +
           random_.normal(kGyroNoise);
  };
  return {rate(turn.x), rate(turn.y), rate(turn.z)};
}

Vec3 Simulator::read_accel() {
  constexpr double kGravity = 9.81;
  constexpr double kNoise = 0.05;
  const double period = scenario_.period;
  const Pose3 T_world_sensor = truth_.T_world_robot * scenario_.true_mount();
  const Vec3 velocity = (1 / period) * (T_world_sensor.position -
                                        (T_world_previous_ * scenario_.true_mount()).position);
  const Vec3 force =
      (1 / period) * (velocity - std::exchange(sensor_velocity_, velocity)) + Vec3{.z = kGravity};
  return Pose3{.rotation = T_world_sensor.rotation}.inverse() * force +
         Vec3{random_.normal(kNoise), random_.normal(kNoise), random_.normal(kNoise)};
}

GnssFix Simulator::read_gnss() {
  const GnssModel& model = scenario_.gnss;
  next_fix_ = truth_.t + model.period;
  const Vec2 noise{random_.normal(0.4 * model.sigma), random_.normal(0.4 * model.sigma)};
  return map::moved(
      {.latitude = model.latitude, .longitude = model.longitude, .sigma = model.sigma},
      truth_.pose.position + gnss_bias_ + noise);
}

void Simulator::advance(const Command& command) {
  const double substeps = std::ceil(scenario_.period / kLongestSubstep);
  const double dt = scenario_.period / substeps;
  // The wheels roll along the slope, of which the plane sees less.
  const auto [roll, pitch, yaw] = truth_.T_world_robot.roll_pitch_yaw();
  Pose2 pose = truth_.pose;
  double least = kGreatestClearance;
  for (int i = 1; i <= substeps; ++i) {
    const auto [speed, turn_rate] =
        vehicle_.advance(scenario_.battery.range > 0 && battery_ == 0 ? Command{} : command, dt);
    pose =
        pose * arc(speed * dt * std::cos(pitch), turn_rate * dt * std::cos(roll) / std::cos(pitch));
    const ActuatorModel& tyres = scenario_.actuators;
    const double slid =
        (tyres.side_slip * std::abs(speed) + tyres.turn_slide * std::abs(turn_rate)) * dt;
    pose.position = pose * Vec2{0, -slid * std::sin(roll)};
    least = clearance_at(pose, truth_.t + i * dt, least);
  }
  truth_.velocity = vehicle_.velocity();
  truth_.clearance = least;
  if (scenario_.battery.range > 0) use_battery(pose);
  end_period(pose);
  if (const Pose2 carried = where_carried(pose); carried != pose) {
    // The wheels and the gyro know nothing of it, and the robot is put down at rest.
    vehicle_ = Vehicle(scenario_.robot, scenario_.actuators);
    truth_.velocity = {};
    truth_.pose = carried;
    T_world_previous_ = truth_.T_world_robot = terrain_.rest(scenario_.robot.footprint, carried);
    past_.clear();
    past_.add(truth_.t, truth_.T_world_robot.planar());
  }
}

void Simulator::use_battery(const Pose2& pose) {
  constexpr double kReachOfCharger = 0.12;
  const BatteryModel& model = scenario_.battery;
  const auto charges_it = [&](const Place& place) {
    return place.is_charger && distance(place.position, pose.position) < kReachOfCharger;
  };
  battery_ -= distance(truth_.pose.position, pose.position) / model.range;
  if (std::ranges::any_of(scenario_.places, charges_it))
    battery_ += scenario_.period / model.charge_time;
  battery_ = std::clamp(battery_, 0.0, 1.0);
}

Pose2 Simulator::where_carried(Pose2 pose) {
  constexpr double kRoom = 0.5;
  for (const Fault& fault : scenario_.faults) {
    if (fault.kind != Fault::Kind::carried || fault.at > truth_.t ||
        fault.at <= truth_.t - scenario_.period + 1e-6)
      continue;
    pose = pose * Pose2{{0, fault.size}};
    while (clearance_at(pose, truth_.t, kRoom) < kRoom)
      pose = pose * Pose2{{0, std::copysign(kRoom, fault.size)}};
  }
  return pose;
}

void Simulator::carry_to(const Pose2& pose) {
  end_period(pose);
  const Pose2 motion = (T_world_previous_.inverse() * truth_.T_world_robot).planar();
  truth_.velocity = {.speed = motion.position.x / scenario_.period,
                     .turn_rate = motion.yaw / scenario_.period};
  truth_.clearance = clearance_at(pose, truth_.t, kGreatestClearance);
}

void Simulator::end_period(const Pose2& pose) {
  T_world_previous_ = truth_.T_world_robot;
  // Whole microseconds, so that a fault at 0.3 s starts at the step of that name.
  truth_.t = std::round(static_cast<double>(++steps_) * scenario_.period * 1e6) / 1e6;
  truth_.pose = pose;
  truth_.T_world_robot = terrain_.rest(scenario_.robot.footprint, pose);
  past_.add(truth_.t, truth_.T_world_robot.planar());
}

double Simulator::clearance_at(const Pose2& pose, double t, double most) const {
  return solids_.clearance(scenario_.robot.footprint, pose, t, most);
}

}  // namespace retrace::sim

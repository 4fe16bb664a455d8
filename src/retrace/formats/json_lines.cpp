#include "retrace/formats/json_lines.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "retrace/formats/clouds/points_json.hpp"
#include "retrace/formats/fleet/records.hpp"
#include "retrace/formats/images/stereo_json.hpp"
#include "retrace/formats/io/scan_check.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/json_writer.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/navigation/status.hpp"

namespace retrace::formats {
namespace {

/// JSON has no infinity, so "too close" is written as minus this.
constexpr float kAsGoodAsInfinite = 1e38F;

template <std::size_t Count>
std::array<double, Count> parse_vector(JsonCursor& json, std::string_view key) {
  std::array<double, Count> values{};
  std::size_t size = 0;
  json.items([&] {
    const double value = json.accept_null() ? NAN : json.number();
    if (!std::isfinite(value)) refuse("{} holds a value that is not a finite number", key);
    if (std::abs(value) > limits::kCoordinateMetres)
      refuse("{} holds {}, which is too large", key, value);
    if (size < Count) values[size] = value;
    ++size;
  });
  if (size != Count) refuse("{} has {} numbers; it needs {}", key, size, Count);
  return values;
}

Pose2 parse_pose(JsonCursor& json, std::string_view key) {
  const auto [x, y, yaw] = parse_vector<3>(json, key);
  return {{.x = x, .y = y}, yaw};
}

Vec3 parse_vec3(JsonCursor& json, std::string_view key) {
  const auto [x, y, z] = parse_vector<3>(json, key);
  return {.x = x, .y = y, .z = z};
}

/// A receiver that has no fix sends null or NaN, and a drive does not stop for a missing hint.
std::optional<GnssFix> parse_gnss(JsonCursor& json) {
  std::optional<double> latitude;
  std::optional<double> longitude;
  double sigma = GnssFix::kUnstatedSigma;
  json.members([&](std::string_view key) {
    if (key != "lat" && key != "lon" && key != "sigma") return json.skip_value();
    const double value = json.accept_null() ? NAN : json.number();
    if (key == "lat") latitude = value;
    if (key == "lon") longitude = value;
    if (key == "sigma" && !std::isnan(value) && value != 0) sigma = value;
  });
  if (!latitude || !longitude) refuse("gnss needs lat and lon");
  const GnssFix fix{.latitude = *latitude, .longitude = *longitude, .sigma = sigma};
  if (!std::isfinite(fix.latitude + fix.longitude + sigma)) return std::nullopt;
  if (!fix.is_possible()) refuse("gnss needs lat and lon in degrees, and a sigma above zero");
  return fix;
}

void parse_aid(JsonCursor& json, std::string_view key, Observation& observation) {
  if (key == "battery" || key == "utc") {
    const double value = json.number();
    if (key == "battery" && !(value >= 0 && value <= 1))
      refuse("it is {}, and must be from 0 to 1", value);
    if (key == "utc" && !(value >= kEarliestUnixTime && value <= 1e11))
      refuse("it is {}, and must be Unix time in seconds", value);
    (key == "utc" ? observation.utc : observation.battery) = value;
  } else if (key == "accel") {
    observation.accel = parse_vec3(json, key);
  } else if (key == "fleet") {
    observation.fleet = parse_news(json.raw_value());
  } else if (key == "gnss") {
    observation.gnss = parse_gnss(json);
  } else {
    std::vector<GyroSample> samples;
    json.items([&] {
      const auto [time, x, y, z] = parse_vector<4>(json, key);
      if (!samples.empty() && time < samples.back().time)
        refuse("gyro_samples must be in the order of their times");
      samples.push_back({time, {.x = x, .y = y, .z = z}});
    });
    observation.gyro_samples = std::move(samples);
  }
}

/// Release 0.1 passed over these keys, so its clients may use them for something else.
void parse_if_usable(JsonCursor& json, std::string_view key, Observation& observation,
                     const Notify& passed_over) {
  if (!is_one_of(key, {"accel", "gnss", "gyro_samples", "battery", "utc", "fleet"}))
    return json.skip_value();
  JsonCursor value(json.raw_value());
  try {
    parse_aid(value, key, observation);
  } catch (const InputError& error) {
    if (passed_over) passed_over(fmt::format("{} is passed over: {}", key, error.what()));
  }
}

LaserScan parse_scan(JsonCursor& json) {
  LaserScan scan{.angle_min = NAN, .angle_increment = NAN, .range_max = NAN};
  json.members([&](std::string_view key) {
    if (key == "angle_min") {
      scan.angle_min = json.number();
    } else if (key == "angle_increment") {
      scan.angle_increment = json.number();
    } else if (key == "time_increment") {
      scan.time_increment = json.accept_null() ? 0 : json.number();
    } else if (key == "time_offset") {
      scan.time_offset = json.accept_null() ? 0 : json.number();
    } else if (key == "sweep_time") {
      scan.sweep_time = json.accept_null() ? 0 : json.number();
    } else if (key == "range_min") {
      scan.range_min = json.number();
    } else if (key == "range_max") {
      scan.range_max = json.number();
    } else if (key == "ranges") {
      json.items([&] {
        check_beam_count(scan.ranges.size() + 1);
        const double range = json.accept_null() ? INFINITY : json.number();
        scan.ranges.push_back(
            static_cast<float>(std::abs(range) >= kAsGoodAsInfinite ? range * INFINITY : range));
      });
    } else {
      json.skip_value();
    }
  });
  if (std::isnan(scan.angle_min)) refuse("the scan lacks angle_min");
  if (std::isnan(scan.angle_increment)) refuse("the scan lacks angle_increment");
  if (std::isnan(scan.range_max)) refuse("the scan lacks range_max");
  check_scan(scan);
  return scan;
}

Command parse_sent(JsonCursor& json) {
  Command command;
  json.members([&](std::string_view key) {
    double* field = key == "v"       ? &command.speed
                    : key == "w"     ? &command.turn_rate
                    : key == "steer" ? &command.steer
                                     : nullptr;
    if (field == nullptr) return json.skip_value();
    *field = json.number();
    if (!(std::abs(*field) <= 100))
      refuse("the answer's {} is {}, which no robot could do", key, *field);
  });
  return command;
}

/// A cloud's times need the line's `t`, which may come after it.
struct UnfinishedSweep {
  SensorData data;
  std::optional<CloudBuilder> cloud;
};

std::vector<UnfinishedSweep> parse_sensors(JsonCursor& json) {
  std::vector<UnfinishedSweep> sweeps;
  json.members([&](std::string_view name) {
    if (json.accept_null()) return;
    if (sweeps.size() == limits::kSensors)
      refuse("more than the limit of {} sensors", limits::kSensors);
    // The robot file's keys match whatever their case.
    UnfinishedSweep sweep{.data = {.name = lowercase(name.substr(0, limits::kNameBytes))}};
    at_place("sensor " + sweep.data.name, [&] {
      json.members([&](std::string_view key) {
        if (json.accept_null()) return;
        if (key == "scan") {
          sweep.data.scan = parse_scan(json);
        } else if (key == "points") {
          sweep.cloud = parse_points(json);
        } else if (key == "time_offset") {
          sweep.data.time_offset = json.number();
        } else {
          json.skip_value();
        }
      });
    });
    sweeps.push_back(std::move(sweep));
  });
  return sweeps;
}

JsonObject scan_json(const LaserScan& scan) {
  // JSON has no NaN, and a range below the limits says just as little. Infinity becomes null.
  const auto writable = [](float range) {
    return std::isnan(range) ? -1 : std::max(range, -2 * kAsGoodAsInfinite);
  };
  JsonObject json;
  if (scan.time_increment != 0 || scan.time_offset != 0) {
    json.add("time_increment", scan.time_increment).add("time_offset", scan.time_offset);
  }
  if (scan.sweep_time != 0) json.add("sweep_time", scan.sweep_time);
  return json.add("angle_min", scan.angle_min)
      .add("angle_increment", scan.angle_increment)
      .add("range_min", scan.range_min)
      .add("range_max", scan.range_max)
      .add("ranges", json_list(scan.ranges, writable));
}

JsonObject sensors_json(const std::vector<SensorData>& sensors, PointForm form) {
  JsonObject all;
  for (const SensorData& data : sensors) {
    JsonObject json;
    if (data.time_offset != 0) json.add("time_offset", data.time_offset);
    if (data.scan) json.add("scan", scan_json(*data.scan));
    if (data.cloud) json.add("points", points_json(*data.cloud, form));
    all.add(data.name, json);
  }
  return all;
}

}  // namespace

Observation parse_observation(std::string_view line, bool reads_answer, const Notify& passed_over) {
  Observation observation{.t = NAN};
  std::optional<CloudBuilder> cloud;
  std::vector<UnfinishedSweep> sweeps;
  JsonCursor json(line);
  json.members([&](std::string_view key) {
    if (json.accept_null()) return;
    if (key == "t") {
      observation.t = json.number();
    } else if (key == "odom") {
      observation.odom = parse_pose(json, key);
    } else if (key == "pose") {
      observation.pose = parse_pose(json, key);
    } else if (key == "velocity") {
      const auto [speed, turn_rate] = parse_vector<2>(json, key);
      observation.velocity = {.speed = speed, .turn_rate = turn_rate};
    } else if (key == "scan") {
      observation.scan = parse_scan(json);
    } else if (key == "stereo") {
      observation.stereo = std::make_shared<const StereoPair>(parse_stereo(json));
    } else if (key == "points") {
      cloud = parse_points(json);
    } else if (key == "sensors") {
      sweeps = parse_sensors(json);
    } else if (key == "emergency_stop") {
      observation.emergency_stop = json.boolean();
    } else if (key == "deadman") {
      observation.deadman = json.boolean();
    } else if (key == "path") {
      observation.path.emplace();
      json.items([&] { observation.path->push_back(parse_pose(json, key)); });
    } else if (key == "obstacles") {
      json.items([&] {
        const auto [x, y] = parse_vector<2>(json, key);
        observation.known_obstacles.push_back({x, y});
      });
    } else if (key == "answer" && reads_answer) {
      observation.sent = {parse_sent(json)};
    } else if (key == "goals") {
      observation.goals = parse_goals(json.raw_value());
    } else if (key == "gyro") {
      observation.gyro = parse_vec3(json, key);
    } else {
      parse_if_usable(json, key, observation, passed_over);
    }
  });
  json.expect_end();
  if (!std::isfinite(observation.t)) refuse("t is missing or not a finite number");
  if (std::abs(observation.t) > limits::kSeconds)
    refuse("t is {}; it must be in seconds", observation.t);
  for (Command& command : observation.sent) command.t = observation.t;
  if (cloud) observation.cloud = std::move(*cloud).finish(observation.t);
  for (auto& [data, points] : sweeps) {
    if (points) data.cloud = std::move(*points).finish(observation.t + data.time_offset);
    observation.sensors.push_back(std::move(data));
  }
  return observation;
}

bool asks_for_emergency_stop(std::string_view line) {
  constexpr std::string_view kKey = R"("emergency_stop")";
  for (std::size_t key = line.find(kKey); key != std::string_view::npos;
       key = line.find(kKey, key + 1)) {
    const std::size_t value = line.find_first_not_of(": \t", key + kKey.size());
    if (value != std::string_view::npos && line.substr(value).starts_with("true")) return true;
  }
  return false;
}

JsonObject observation_json(const Observation& observation, PointForm form) {
  JsonObject line;
  line.add("t", observation.t).add_if("odom", observation.odom);
  if (const auto& velocity = observation.velocity) {
    line.add("velocity", JsonList().add(velocity->speed, velocity->turn_rate));
  }
  line.add_if("pose", observation.pose);
  if (const auto& gyro = observation.gyro)
    line.add("gyro", JsonList().add(gyro->x, gyro->y, gyro->z));
  if (const auto& accel = observation.accel)
    line.add("accel", JsonList().add(accel->x, accel->y, accel->z));
  if (!observation.gyro_samples.empty()) {
    line.add("gyro_samples", json_list(observation.gyro_samples, [](const GyroSample& sample) {
               return JsonList().add(sample.time, sample.rates.x, sample.rates.y, sample.rates.z);
             }));
  }
  if (const auto& fix = observation.gnss) {
    line.add(
        "gnss",
        JsonObject().add("lat", fix->latitude).add("lon", fix->longitude).add("sigma", fix->sigma));
  }
  line.add_if("battery", observation.battery).add_if("utc", observation.utc);
  line.add_if("emergency_stop", observation.emergency_stop).add_if("deadman", observation.deadman);
  if (!observation.goals.empty()) line.add("goals", json_list(observation.goals, goal_json));
  if (!observation.fleet.is_empty()) line.add("fleet", news_json(observation.fleet));
  line.add_if("path", observation.path);
  if (!observation.known_obstacles.empty()) line.add("obstacles", observation.known_obstacles);
  if (observation.scan) line.add("scan", scan_json(*observation.scan));
  if (observation.cloud) line.add("points", points_json(*observation.cloud, form));
  if (observation.stereo) line.add("stereo", stereo_json(*observation.stereo));
  if (!observation.sensors.empty()) line.add("sensors", sensors_json(observation.sensors, form));
  return line;
}

JsonObject health_json(const std::vector<SensorHealth>& health) {
  JsonObject all;
  for (const SensorHealth& sensor : health) {
    all.add(sensor.name,
            JsonObject().add("health", name_of(sensor.health)).add("reason", sensor.reason));
  }
  return all;
}

JsonObject answer_json(const Command& command, Drive drive, const Status& status) {
  JsonObject line = command_json(command, drive, status.mission.get());
  return status.health.empty() ? line : line.add("sensors", health_json(status.health));
}

JsonObject command_json(const Command& command, Drive drive, const MissionState* mission) {
  JsonObject line;
  // Adding zero turns -0 into 0.
  line.add("t", command.t).add("v", command.speed + 0.0).add("w", command.turn_rate + 0.0);
  if (drive == Drive::ackermann) line.add("steer", command.steer + 0.0);
  line.add("state", name_of(command.state)).add("reason", printable(command.reason));
  if (mission != nullptr) line.add("mission", mission_json(*mission));
  return line;
}

}  // namespace retrace::formats

#include "retrace/formats/memory_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>

#include "retrace/core/error.hpp"
#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/json_writer.hpp"

namespace retrace::formats {
namespace {

template <typename Whole>
struct Part {
  std::string_view key;
  Learned Whole::* member;
  double least;
  double most;
};

constexpr auto kResponseParts = std::to_array<Part<DriveResponse>>({
    {"delay", &DriveResponse::delay, 0, 1.01},
    {"lag", &DriveResponse::lag, 0, 2.01},
    {"turn_lag", &DriveResponse::turn_lag, 0, 2.01},
    {"speed_gain", &DriveResponse::speed_gain, 0.5, 1.5},
    {"turn_gain", &DriveResponse::turn_gain, 0.5, 1.5},
    {"veer", &DriveResponse::veer, -0.2, 0.2},
    {"dead_band", &DriveResponse::dead_band, 0, 1},
    {"dead_turn", &DriveResponse::dead_turn, 0, 10},
});

constexpr auto kSensorParts = std::to_array<Part<SensorCalibration>>({
    {"mount_roll", &SensorCalibration::mount_roll, -1e3, 1e3},
    {"mount_pitch", &SensorCalibration::mount_pitch, -1e3, 1e3},
    {"mount_yaw", &SensorCalibration::mount_yaw, -1e3, 1e3},
    {"wheel_scale", &SensorCalibration::wheel_scale, -1e3, 1e3},
    {"turn_slip", &SensorCalibration::turn_slip, -1e3, 1e3},
    {"gyro_bias", &SensorCalibration::gyro_bias, -1e3, 1e3},
    {"scan_offset", &SensorCalibration::scan_offset, -1, 1},
    {"sweep_time", &SensorCalibration::sweep_time, -1, 1},
});

template <typename Whole, std::size_t Count>
Json parts_json(const std::optional<Whole>& whole, const std::array<Part<Whole>, Count>& parts) {
  if (!whole) return json_null();
  JsonObject json;
  for (const Part<Whole>& part : parts) {
    const Learned& learned = (*whole).*part.member;
    json.add(part.key, JsonList().add(learned.value, learned.sigma));
  }
  return json;
}

double number_within(JsonCursor& json, std::string_view name, double least, double most) {
  const double value = json.number();
  if (!(value >= least && value <= most))
    refuse("{} is {}; it must be from {} to {}", name, value, least, most);
  return value;
}

template <typename Whole, std::size_t Count>
std::optional<Whole> parse_parts(JsonCursor& json, const std::array<Part<Whole>, Count>& parts) {
  if (json.accept_null()) return std::nullopt;
  Whole whole;
  json.members([&](std::string_view key) {
    const auto part = std::ranges::find(parts, key, &Part<Whole>::key);
    if (part == parts.end()) return json.skip_value();
    Learned& learned = whole.*part->member;
    int index = 0;
    json.items([&] {
      if (index++ == 0) {
        learned.value = number_within(json, key, part->least, part->most);
      } else if (!json.accept_null()) {
        learned.sigma = number_within(json, "a sigma", 1e-12, 1e3);
      }
    });
  });
  return whole;
}

constexpr int kDriftDecimals = 5;

Json lessons_json(const GroundLessons& lessons) {
  return json_list(lessons, [](const auto& entry) {
    const auto& [cell, lesson] = entry;
    return JsonList(kDriftDecimals)
        .add(cell.vertex, cell.index, int{cell.is_against_teach}, int{cell.turned_about},
             lesson.drift.slip, lesson.drift.veer, lesson.passes);
  });
}

GroundLessons parse_lessons(JsonCursor& json) {
  constexpr std::array kMost{4e9, 65535.0, 1.0, 1.0, 0.5, 0.5, 1000.0};
  GroundLessons lessons;
  json.items([&] {
    std::array<double, kMost.size()> row{};
    std::size_t count = 0;
    json.items([&] {
      if (count == row.size()) refuse("a row of the ground has over {} numbers", row.size());
      const bool is_drift = count == 4 || count == 5;
      row[count] =
          number_within(json, "a number of the ground", is_drift ? -kMost[count] : 0, kMost[count]);
      ++count;
    });
    lessons[{static_cast<std::uint32_t>(row[0]), static_cast<std::uint16_t>(row[1]), row[2] != 0,
             row[3] != 0}] = {{row[4], row[5]}, static_cast<int>(row[6])};
  });
  return lessons;
}

/// Its number is too long for a JSON number.
std::uint64_t map_named(std::string_view name) {
  std::uint64_t map = 0;
  std::from_chars(name.data(), name.data() + name.size(), map);
  return map;
}

Json visits_json(const std::map<std::uint64_t, Visits>& all) {
  JsonObject json;
  for (const auto& [map, visits] : all) {
    const auto row = [](const auto& way) {
      return JsonList(3).add(way.first, way.second.time, way.second.fit);
    };
    json.add(std::to_string(map),
             JsonObject(3).add("since", visits.since).add("ways", json_list(visits.ways, row)));
  }
  return json;
}

std::map<std::uint64_t, Visits> parse_visits(JsonCursor& json) {
  std::map<std::uint64_t, Visits> all;
  json.members([&](std::string_view name) {
    Visits& visits = all[map_named(name)];
    json.members([&](std::string_view key) {
      if (key == "since") {
        visits.since = json.number();
        return;
      }
      json.items([&] {
        std::vector<double> row;
        json.items([&] { row.push_back(json.number()); });
        if (row.size() != 3 || !(row[0] >= 0 && row[0] <= 4e9))
          refuse("a visit needs a vertex, a time and a fit");
        visits.ways[static_cast<std::uint32_t>(row[0])] = {row[1], row[2]};
      });
    });
  });
  return all;
}

Json place_json(const std::optional<LastPlace>& place) {
  if (!place) return json_null();
  const auto& [position, yaw] = place->T_vertex_robot;
  return JsonObject(4)
      .add("map", std::to_string(place->map))
      .add("vertex", place->vertex)
      .add("x", position.x)
      .add("y", position.y)
      .add("yaw", yaw);
}

std::optional<LastPlace> parse_place(JsonCursor& json) {
  if (json.accept_null()) return std::nullopt;
  LastPlace place;
  Pose2& pose = place.T_vertex_robot;
  json.members([&](std::string_view key) {
    if (key == "map") {
      place.map = map_named(json.string());
    } else if (key == "vertex") {
      place.vertex = static_cast<std::uint32_t>(number_within(json, key, 0, 4e9));
    } else if (key == "x" || key == "y" || key == "yaw") {
      double& part = key == "x" ? pose.position.x : key == "y" ? pose.position.y : pose.yaw;
      part = number_within(json, key, -1e6, 1e6);
    } else {
      json.skip_value();
    }
  });
  return place;
}

/// Enough to tell that a folder has been given to another machine.
Json machine_json(const Robot& robot) {
  return JsonList(2).add(robot.is_car() ? "ackermann" : "differential", robot.footprint.low(),
                         robot.footprint.high());
}

Json mount_json(const Robot& robot) {
  const auto& [at, turn] = robot.T_robot_sensor;
  return JsonList(5).add(at.x, at.y, at.z, turn.x, turn.y, turn.z, turn.w);
}

bool reads_as(JsonCursor& json, const Json& expected) {
  std::string text(json.raw_value());
  std::erase_if(text, [](char letter) { return letter >= 0 && letter <= ' '; });
  return text == expected.text;
}

}  // namespace

std::string format_memory(const RobotMemory& memory, const Robot& robot) {
  JsonObject ground;
  for (const auto& [map, lessons] : memory.ground) {
    if (!lessons.empty()) ground.add(std::to_string(map), lessons_json(lessons));
  }
  return JsonObject()
             .add("format", kMemoryFormatVersion)
             .add("machine", machine_json(robot))
             .add("mount", mount_json(robot))
             .add("response", parts_json(memory.response, kResponseParts))
             .add("sensors", parts_json(memory.sensors, kSensorParts))
             .add("ground", ground)
             .add("place", place_json(memory.place))
             .add("visits", visits_json(memory.visits))
             .add_if("charge_per_metre", memory.charge_per_metre)
             .str() +
         '\n';
}

RobotMemory read_memory(const std::filesystem::path& path, const Robot& robot,
                        const Notify& notify) {
  if (std::error_code absent; !exists(path, absent)) return {};
  RobotMemory memory;
  bool is_same_machine = true;
  bool is_same_mount = true;
  const std::string text = read_bytes(path, limits::kBlockBytes, ByteStream::Unpack::no);
  at_place(path.string(), [&] {
    JsonCursor json(text);
    json.members([&](std::string_view key) {
      if (key == "format") {
        if (json.number() > kMemoryFormatVersion) refuse("a newer Retrace has written it");
      } else if (key == "machine") {
        is_same_machine = reads_as(json, machine_json(robot));
      } else if (key == "mount") {
        is_same_mount = reads_as(json, mount_json(robot));
      } else if (key == "response") {
        memory.response = parse_parts(json, kResponseParts);
      } else if (key == "sensors") {
        memory.sensors = parse_parts(json, kSensorParts);
      } else if (key == "ground") {
        json.members(
            [&](std::string_view name) { memory.ground[map_named(name)] = parse_lessons(json); });
      } else if (key == "place") {
        memory.place = parse_place(json);
      } else if (key == "visits") {
        memory.visits = parse_visits(json);
      } else if (key == "charge_per_metre") {
        memory.charge_per_metre = number_within(json, key, 1e-12, 1);
      } else {
        json.skip_value();
      }
    });
    json.expect_end();
  });
  if (!is_same_machine) {
    refuse("{}: is of a robot with another drive or footprint; give each robot its own --state",
           path.string());
  }
  if (!is_same_mount && memory.sensors) {
    notify(
        fmt::format("{}: the mount has changed, so its errors are measured afresh", path.string()));
    memory.sensors->mount_roll = memory.sensors->mount_pitch = memory.sensors->mount_yaw = {};
  }
  return memory;
}

std::map<std::uint64_t, Visits> read_visits(const std::filesystem::path& path) {
  std::map<std::uint64_t, Visits> visits;
  if (std::error_code absent; !exists(path, absent)) return visits;
  const std::string text = read_bytes(path, limits::kBlockBytes, ByteStream::Unpack::no);
  at_place(path.string(), [&] {
    JsonCursor json(text);
    json.members([&](std::string_view key) {
      if (key != "visits") return json.skip_value();
      visits = parse_visits(json);
    });
  });
  return visits;
}

bool write_durably(const std::filesystem::path& path, const char* mode, const std::string& text) {
  std::FILE* file = std::fopen(path.c_str(), mode);
  if (file == nullptr) return false;
  const bool is_written = std::fwrite(text.data(), 1, text.size(), file) == text.size() &&
                          std::fflush(file) == 0 && fsync(fileno(file)) == 0;
  return std::fclose(file) == 0 && is_written;
}

void write_memory(const std::filesystem::path& path, const std::string& text) {
  const std::string partial = path.native() + ".partial";
  if (write_durably(partial, "wbe", text) && std::rename(partial.c_str(), path.c_str()) == 0) {
    // The new name survives a power cut only once its folder is on the disk.
    const int folder = ::open(absolute(path).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
    if (folder < 0) return;
    ::fsync(folder);
    ::close(folder);
    return;
  }
  const std::string cause = std::generic_category().message(errno);
  std::remove(partial.c_str());
  throw JobError(fmt::format("{}: cannot be written: {}", path.string(), cause));
}

}  // namespace retrace::formats

#include "retrace/formats/routes/mission.hpp"

#include <array>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

constexpr double kReturnToLaunch = 20;
constexpr double kJump = 177;
/// Waypoint, the loiters, land, take-off, spline waypoint, and the VTOL take-off and landing.
constexpr std::array<double, 10> kMovingCommands{16, 17, 18, 19, 31, 21, 22, 82, 84, 85};
constexpr std::array<double, 6> kGlobalFrames{0, 3, 5, 6, 10, 11};

bool is_stated(GeoPoint point) {
  return !std::isnan(point.latitude + point.longitude) &&
         (point.latitude != 0 || point.longitude != 0);
}

/// Index, current, frame, command, four parameters, latitude, longitude, altitude, continue.
std::array<double, 12> parse_mission_line(std::string_view line) {
  std::array<double, 12> values{};
  for (double& value : values) {
    const std::string_view word = take_word(line);
    if (word.empty()) refuse("an item needs {} values", values.size());
    const std::optional<double> number = parse_number(word);
    if (!number) refuse("{} is not a number", excerpt(word));
    value = *number;
  }
  return values;
}

}  // namespace

void follow_item(const MissionItem& item, const std::optional<GeoPoint>& home, GeoTrack& track) {
  if (item.command == kJump) refuse("DO_JUMP is not supported; write the repeated items out");
  if (item.command == kReturnToLaunch && !track.empty()) {
    track.push_back(home && is_stated(*home) ? valid_place(*home) : track.front());
  }
  const auto is_among = [](double value, const auto& values) {
    return std::find(values.begin(), values.end(), value) != values.end();
  };
  if (!is_among(item.command, kMovingCommands) || !is_stated(item.point)) return;
  if (!is_among(item.frame, kGlobalFrames)) {
    refuse("the frame is {}; only frames of latitude and longitude are supported", item.frame);
  }
  track.push_back(valid_place(item.point));
}

GeoFile parse_mavlink_mission(std::string_view text) {
  GeoTrack track;
  std::optional<GeoPoint> home;
  bool begins_with_home = true;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = trimmed(take_line(text));
    constexpr std::string_view kHeading = "QGC WPL";
    if (line.starts_with(kHeading)) {
      begins_with_home = trimmed(line.substr(kHeading.size())) != "120";
      continue;
    }
    if (line.empty() || line[0] == '#') continue;
    at_place(fmt::format("line {}", number), [&] {
      const std::array<double, 12> values = parse_mission_line(line);
      const GeoPoint point{.latitude = values[8], .longitude = values[9]};
      // Version 110 keeps the home position as item 0, and the robot does not drive there.
      if (values[0] == 0 && begins_with_home) {
        home = point;
      } else {
        follow_item({.command = values[3], .frame = values[2], .point = point}, home, track);
      }
    });
  }
  return {.format = "ArduPilot mission", .tracks = {track}};
}

}  // namespace retrace::formats

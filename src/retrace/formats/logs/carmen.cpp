#include "retrace/formats/logs/carmen.hpp"

#include <utility>

#include "retrace/core/checked.hpp"
#include "retrace/formats/io/scan_check.hpp"
#include "retrace/formats/text/text_file.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

/// The words of one line, taken from the left.
class CarmenFields {
 public:
  explicit CarmenFields(std::string_view line) : rest_(line) {}

  std::string_view word() {
    const std::string_view word = take_word(rest_);
    if (word.empty()) refuse("the line is cut off");
    return word;
  }
  double any_number() {
    const std::string_view text = word();
    const std::optional<double> value = parse_number(text);
    if (!value) refuse("{} is not a number", excerpt(text));
    return *value;
  }
  double number(double most = limits::kCoordinateMetres) {
    const double value = any_number();
    if (!(std::abs(value) <= most)) refuse("{} is out of range", value);
    return value;
  }
  Pose2 pose() { return {{.x = number(), .y = number()}, number()}; }
  std::vector<float> ranges() {
    const std::optional<std::uint64_t> count = parse_count(word());
    if (!count) refuse("the count of readings is not a whole number");
    check_beam_count(*count);
    std::vector<float> ranges(*count);
    for (float& range : ranges) range = static_cast<float>(any_number());
    return ranges;
  }
  /// The stamp, host and logger's time that end each line. They show that the count was right.
  double stamp() {
    const double t = number(limits::kSeconds);
    word();
    number(limits::kSeconds);
    if (!take_word(rest_).empty())
      refuse("the line has more values than its count of readings says");
    return t;
  }

 private:
  std::string_view rest_;
};

class CarmenLog final : public Log {
 public:
  /// Reads as far as the first scan, because the mount is stated before it.
  explicit CarmenLog(const std::filesystem::path& path) : lines_(path) { first_ = read_scan(); }

  std::optional<Observation> next() override {
    return first_ ? std::exchange(first_, std::nullopt) : read_scan();
  }
  std::optional<Pose3> mount() const override { return mount_; }
  double progress() const override { return lines_.progress(); }

 private:
  std::optional<Observation> read_scan() {
    while (const std::optional<std::string_view> line = lines_.next()) {
      auto observation = at_place(lines_.place(), [&] { return read_line(CarmenFields(*line)); });
      if (observation) return observation;
    }
    return std::nullopt;
  }

  std::optional<Observation> read_line(CarmenFields fields) {
    const std::string_view kind = fields.word();
    if (kind == "PARAM") read_parameter(fields);
    // Newer logs write every scan in both forms.
    if (laser_kind_.empty() && is_one_of(kind, {"FLASER", "ROBOTLASER1"})) laser_kind_ = kind;
    if (kind != laser_kind_) return std::nullopt;
    Observation observation = kind == "FLASER" ? read_flaser(fields) : read_robot_laser(fields);
    LaserScan& scan = checked(observation.scan);
    check_scan(scan);
    for (float& range : scan.ranges) {
      if (range >= scan.range_max) range = INFINITY;
    }
    return observation;
  }

  void read_parameter(CarmenFields fields) {
    const std::string_view name = fields.word();
    if (name == "robot_frontlaser_offset") mount_ = Pose3{.position = {.x = fields.number()}};
    if (name == "robot_front_laser_max") range_max_ = std::min(range_max_, fields.number());
    if (name == "laser_front_laser_fov") {
      const double angle = fields.number();
      field_of_view_ = angle > 2 * kPi + 0.01 ? angle * kPi / 180 : angle;
    }
  }

  Observation read_flaser(CarmenFields& fields) const {
    LaserScan scan{.angle_min = -field_of_view_ / 2,
                   .range_min = kNearest,
                   .range_max = range_max_,
                   .ranges = fields.ranges()};
    // 181 or 361 beams span the whole field; 180 or 360 lack the last one.
    const std::size_t steps = std::max<std::size_t>(1, scan.ranges.size() / 2 * 2);
    scan.angle_increment = field_of_view_ / static_cast<double>(steps);
    fields.pose();  // The laser's, which a SLAM system may have corrected
    const Pose2 odom = fields.pose();
    return {.t = fields.stamp(), .odom = odom, .scan = std::move(scan)};
  }

  Observation read_robot_laser(CarmenFields& fields) {
    fields.word();  // The laser's type
    LaserScan scan{.angle_min = fields.number(), .range_min = kNearest};
    fields.word();  // The field of view
    scan.angle_increment = fields.number();
    scan.range_max = std::min(range_max_, fields.number());
    fields.word();  // The accuracy
    fields.word();  // The remission mode
    scan.ranges = fields.ranges();
    fields.ranges();  // The remissions
    const Pose2 laser = fields.pose();
    const Pose2 odom = fields.pose();
    if (!mount_) mount_ = Pose3::from_planar(between(odom, laser));
    for (int i = 0; i < 5; ++i) fields.word();  // Speeds, safety distances and the turning axis
    return {.t = fields.stamp(), .odom = odom, .scan = std::move(scan)};
  }

  static constexpr double kNearest = 0.02;

  LineReader lines_;
  std::string laser_kind_;
  double field_of_view_ = kPi;
  double range_max_ = 80;  ///< SICK lasers write about 81.8 for no return
  std::optional<Pose3> mount_;
  std::optional<Observation> first_;
};

}  // namespace

std::unique_ptr<Log> open_carmen(const std::filesystem::path& path) {
  return std::make_unique<CarmenLog>(path);
}

}  // namespace retrace::formats

#include "retrace/formats/log.hpp"

#include "retrace/formats/bags/bag_log.hpp"
#include "retrace/formats/clouds/cloud_builder.hpp"
#include "retrace/formats/file_kind.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/logs/carmen.hpp"
#include "retrace/formats/logs/scan_folder.hpp"
#include "retrace/formats/text/text_file.hpp"

namespace retrace {
namespace {

class JsonLinesLog final : public Log {
 public:
  JsonLinesLog(const std::filesystem::path& path, const LogOptions& options)
      : lines_(path), reads_answers_(options.command_topic.has_value()) {}

  std::optional<Observation> next() override {
    std::optional<std::string_view> line = lines_.next();
    while (line && (line->starts_with('#') || line->starts_with("//"))) line = lines_.next();
    if (!line) return std::nullopt;
    return formats::at_place(lines_.place(),
                             [&] { return formats::parse_observation(*line, reads_answers_); });
  }
  std::optional<Pose3> mount() const override { return std::nullopt; }
  double progress() const override { return lines_.progress(); }

 private:
  formats::LineReader lines_;
  bool reads_answers_;
};

/// What logs of every kind share: the choice of a part by time, and the checks on their scans.
class ChosenPart final : public Log {
 public:
  ChosenPart(std::unique_ptr<Log> whole, std::string name, const LogOptions& options, Notify notify)
      : whole_(std::move(whole)),
        name_(std::move(name)),
        from_(options.from.value_or(0)),
        until_(options.until.value_or(INFINITY)),
        notify_(std::move(notify)) {}

  std::optional<Observation> next() override {
    while (elapsed_ <= until_) {
      std::optional<Observation> observation = whole_->next();
      if (!observation) break;
      if (!start_) start_ = observation->t;
      // The part is one unbroken run of the log, even where stamps are out of order.
      elapsed_ = std::max(elapsed_, observation->t - *start_);
      if (elapsed_ < from_ || elapsed_ > until_) continue;
      has_scans_ = has_scans_ || observation->has_frame();
      point_times_.check(*observation, notify_);
      return observation;
    }
    if (has_scans_) return std::nullopt;
    if (!start_ || (from_ == 0 && elapsed_ <= until_))
      formats::refuse("{}: holds no lidar scans and no stereo images", name_);
    formats::refuse("{}: no scan lies between --from and --until; the log was read for {:.1f} s",
                    name_, elapsed_);
  }
  std::optional<Pose3> mount() const override { return whole_->mount(); }
  double progress() const override {
    return std::min(1.0, std::max(whole_->progress(), elapsed_ / until_));
  }

 private:
  std::unique_ptr<Log> whole_;
  std::string name_;
  double from_;
  double until_;
  Notify notify_;
  std::optional<double> start_;
  double elapsed_ = 0;
  bool has_scans_ = false;
  formats::PointTimeWarning point_times_;
};

std::unique_ptr<Log> open_whole(const std::filesystem::path& path, const LogOptions& options,
                                const Notify& notify) {
  const formats::FileKind kind = formats::kind_of(path);
  if (formats::is_bag(kind)) return formats::open_bag_log(path, options, notify);
  if (kind == formats::FileKind::cloud) {
    formats::refuse("{}: is one point cloud; a log is a folder of them", path.native());
  }
  if (!formats::is_log(kind)) formats::refuse("{}: is {}, not a log", path.native(), name_of(kind));
  if (options.lidar_topic || options.left_topic || options.right_topic || options.odom_topic ||
      options.imu_topic || options.gnss_topic || options.base_frame) {
    formats::refuse("{}: is {}; only bags have topics and frames to choose", path.native(),
                    name_of(kind));
  }
  if (kind == formats::FileKind::scan_folder) return formats::open_scan_folder(path, notify);
  if (kind == formats::FileKind::carmen) return formats::open_carmen(path);
  return std::make_unique<JsonLinesLog>(path, options);
}

}  // namespace

std::unique_ptr<Log> open_log(const std::filesystem::path& path, const LogOptions& options,
                              const Notify& notify) {
  const double from = options.from.value_or(0);
  if (!(from >= 0)) formats::refuse("--from is {}; it must be 0 or more seconds", from);
  if (options.until && !(*options.until > from)) {
    formats::refuse("--until is {}; it must be more than {} seconds", *options.until, from);
  }
  return std::make_unique<ChosenPart>(open_whole(path, options, notify), path.string(), options,
                                      notify);
}

}  // namespace retrace

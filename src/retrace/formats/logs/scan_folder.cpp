#include "retrace/formats/logs/scan_folder.hpp"

#include "retrace/formats/cloud_file.hpp"
#include "retrace/formats/folder.hpp"
#include "retrace/formats/images/stereo_folder.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/io/rotation.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/table.hpp"
#include "retrace/formats/text/text_file.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

using std::filesystem::path;

bool is_there(const path& file) {
  std::error_code ignored;
  return exists(file, ignored);
}

std::vector<path> list_scans(const path& folder) {
  std::vector<path> scans = files_in(folder, is_cloud_file);
  // KITTI's sequences keep their scans one level down.
  if (scans.empty() && is_there(folder / "velodyne"))
    scans = files_in(folder / "velodyne", is_cloud_file);
  if (scans.empty() && !StereoFolder::is_one(folder)) {
    refuse("{}: holds no bag, no .pcd, .ply or .bin scans, and no image_0", folder.native());
  }
  for (const path& scan : scans) {
    if (lowercase(scan.extension().native()) == lowercase(scans[0].extension().native())) continue;
    refuse("{}: holds both {} and {} files; a log's scans must be of one kind", folder.native(),
           scans[0].extension().native(), scan.extension().native());
  }
  return scans;
}

double checked_time(double t, const std::string& place) {
  if (!(std::abs(t) <= limits::kSeconds))
    refuse("{}: the time is {}; it must be in seconds", place, t);
  return t;
}

std::vector<double> read_times(const path& file) {
  std::vector<double> times;
  LineReader lines(file);
  bool has_title = false;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with('#')) continue;
    const std::optional<double> t = parse_number(*line);
    if (t) {
      times.push_back(checked_time(*t, lines.place()));
    } else if (!times.empty() || has_title || is_digit(line->front())) {
      refuse("{}: {} is not a time in seconds", lines.place(), excerpt(*line));
    }
    has_title = true;
  }
  return times;
}

class ScanFolder final : public Log {
 public:
  ScanFolder(const path& folder, const Notify& notify) : scans_(list_scans(folder)) {
    if (scans_.empty()) pairs_.emplace(folder);
    if (const path file = folder / "odometry.tum"; is_there(file)) {
      read_odometry(file);
      check_rows(file);
    }
    if (const path file = folder / "times.txt"; is_there(file)) {
      times_ = read_times(file);
      check_rows(file);
    }
    if (times_.empty()) {
      notify(fmt::format("{}: no times.txt or odometry.tum, so scans are taken as 0.1 s apart",
                         folder.native()));
    }
  }

  std::optional<Observation> next() override {
    if (index_ == size()) return std::nullopt;
    Observation observation{.t =
                                times_.empty() ? static_cast<double>(index_) / 10 : times_[index_]};
    if (!odometry_.empty()) observation.odom = odometry_[index_];
    if (pairs_) observation.stereo = std::make_shared<const StereoPair>(pairs_->read(index_));
    if (!pairs_) observation.cloud = read_cloud(scans_[index_], observation.t);
    ++index_;
    return observation;
  }
  std::optional<Pose3> mount() const override { return std::nullopt; }
  double progress() const override {
    return static_cast<double>(index_) / static_cast<double>(size());
  }

 private:
  std::size_t size() const { return pairs_ ? pairs_->size() : scans_.size(); }

  void read_odometry(const path& file) {
    const Table table(file, {"qx", "qy", "qz", "qw"});
    if (table.width() != 8) {
      refuse("{}: has {} columns; it needs t x y z qx qy qz qw", file.native(), table.width());
    }
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const auto part = [&](std::string_view name, std::size_t usual_column) {
        return table.number(row, table.find({name}).value_or(usual_column));
      };
      const std::optional<Quaternion> rotation = as_rotation(
          {.x = part("qx", 4), .y = part("qy", 5), .z = part("qz", 6), .w = part("qw", 7)});
      if (!rotation) refuse("{}: the quaternion is not of unit length", table.place(row));
      const Vec3 position{.x = table.metres(row, 1), .y = table.metres(row, 2)};
      times_.push_back(checked_time(table.number(row, 0), table.place(row)));
      odometry_.push_back(Pose3{position, *rotation}.planar());
    }
  }

  void check_rows(const path& file) const {
    if (times_.size() == size()) return;
    refuse("{}: has {} rows for {} scans", file.native(), times_.size(), size());
  }

  std::vector<path> scans_;
  std::optional<StereoFolder> pairs_;  ///< Where there are no scans
  std::vector<double> times_;
  std::vector<Pose2> odometry_;
  std::size_t index_ = 0;
};

}  // namespace

std::unique_ptr<Log> open_scan_folder(const path& folder, const Notify& notify) {
  return std::make_unique<ScanFolder>(folder, notify);
}

}  // namespace retrace::formats

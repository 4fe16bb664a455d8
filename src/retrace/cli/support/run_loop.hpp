#pragma once

#include "retrace/cli/support/connection.hpp"
#include "retrace/cli/support/health_watch.hpp"
#include "retrace/cli/support/map_watch.hpp"
#include "retrace/cli/support/mcap_file.hpp"
#include "retrace/formats/log.hpp"
#include "retrace/links/link.hpp"
#include "retrace/report/map_sketch.hpp"
#include "retrace/report/tally.hpp"
#include "retrace/report/trajectory_writer.hpp"

namespace retrace::cli {

/// With the further sensors of the robot file.
std::unique_ptr<Log> open_log_of_robot(const std::filesystem::path& path, LogOptions options,
                                       const SharedArguments& arguments);
/// The robot of --robot, with the log's own mount where that file states none.
Robot robot_for_log(const SharedArguments& arguments, const Log& log);

/// Feeds a navigator from a log or a link, and records the run only where that is asked for.
class RunLoop {
 public:
  /// Refuses an --out that cannot be written, before any work is done. The arguments must
  /// outlive it.
  RunLoop(const SharedArguments& arguments, Robot robot);

  /// For a run with no map: the page shows what the lidar saw on the way.
  void sketch_scans() { sketches_scans_ = true; }

  /// Called after each step of a link, once that is recorded.
  void after_step(std::function<void(const Observation&)> action) {
    after_step_ = std::move(action);
  }

  enum class Until { end_of_link, arrival };

  /// These end with `navigator.finish()`. `path` names the log in messages.
  void read_log(Navigator& navigator, Log& log, const std::filesystem::path& path,
                const std::string& activity);
  void serve_link(Navigator& navigator, std::unique_ptr<links::Link> link,
                  Until until = Until::end_of_link);
  /// On the link that the arguments name.
  void serve_link(Navigator& navigator);

  /// Of the last step, only what is known of the robot.
  const Status& learned() const { return learned_; }
  const report::Tally& tally() const { return tally_; }
  /// Completes the trajectory files, and returns a page with the drive and its totals.
  report::Page conclude(std::string title);

 private:
  void record(const Observation& observation, const Status& status, const Command& command);

  const SharedArguments& arguments_;
  Robot robot_;
  std::function<void(const Observation&)> after_step_;
  report::Tally tally_;
  MapWatch map_watch_;
  HealthWatch health_watch_;
  Status learned_;
  std::optional<report::TrajectoryWriter> trajectory_;
  std::optional<McapFile> mcap_;
  report::Recording recording_;
  bool sketches_scans_ = false;
  std::optional<Vec2> sketched_at_;
  report::MapSketch sketch_;
};

}  // namespace retrace::cli

#pragma once

#include <chrono>
#include <filesystem>
#include <future>
#include <memory>
#include <optional>

#include "retrace/cli/support/parser.hpp"
#include "retrace/cli/support/work_files.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/links/link.hpp"
#include "retrace/navigation/memory.hpp"

namespace retrace::cli {

/// The folder of --state, in which a robot keeps what it has learned, and its work. A robot is more
/// often switched off than stopped, so that is also saved while it drives.
class StateFolder {
 public:
  static constexpr const char* kLearned = "learned.json";

  void add_option(Parser& command);
  /// Takes this folder where --state names none.
  void default_to(const std::filesystem::path& folder) { path_ = path_.value_or(folder); }

  /// Null where there is no folder. Throws InputError where it cannot be made or read.
  std::shared_ptr<RobotMemory> open(const Robot& robot);
  const std::optional<std::filesystem::path>& folder() const { return path_; }
  /// Null until then.
  WorkFiles* work() { return work_.get(); }
  /// `link`, which then saves the work after each answer, even to input that could not be used.
  std::unique_ptr<links::Link> watch(std::unique_ptr<links::Link> link);
  /// Call it between steps. It does not wait for the disk.
  void save_now_and_then();
  /// A failure is told to the user, and fails no drive.
  void save();

 private:
  void begin_saving();
  void end_saving();

  std::optional<std::filesystem::path> path_;
  std::filesystem::path file_;
  Robot robot_;
  std::shared_ptr<RobotMemory> memory_;
  std::unique_ptr<WorkFiles> work_;
  std::chrono::steady_clock::time_point last_save_;
  std::future<void> saving_;
  std::optional<LastPlace> saved_place_;
  std::optional<LastPlace> last_place_;  ///< At the step before
  bool has_failed_ = false;
};

}  // namespace retrace::cli

#pragma once

#include <chrono>

#include "retrace/cli/support/terminal.hpp"
#include "retrace/console/sandbox.hpp"
#include "retrace/console/sandbox_file.hpp"
#include "retrace/core/error.hpp"

namespace retrace::cli {

/// The console's simulator, and its place in the state folder. With no folder it keeps nothing.
class SandboxKeeper {
 public:
  SandboxKeeper(const std::optional<std::filesystem::path>& folder, std::string world)
      : file_(folder ? std::optional(*folder / "simulator.json") : std::nullopt),
        world_(std::move(world)) {}

  std::optional<console::SandboxPoses> read() const {
    return file_ ? console::read_sandbox(*file_, world_) : std::nullopt;
  }
  std::unique_ptr<console::Sandbox> open(const sim::Scenario& scenario) {
    auto opened = std::make_unique<console::Sandbox>(scenario);
    sandbox_ = opened.get();
    return opened;
  }
  console::Sandbox* sandbox() const { return sandbox_; }

  /// After each step, while the sandbox lives.
  void follow(const Status& status) {
    if (sandbox_ == nullptr || !file_ || (!status.estimate.T_map_robot && !poses_)) return;
    const Pose2 robot = sandbox_->view().truth.pose;
    has_moved_ = has_moved_ || !poses_ || poses_->T_world_robot != robot;
    poses_ = {robot, status.estimate.T_map_robot
                         ? robot * status.estimate.T_map_robot->planar().inverse()
                         : poses_->T_world_map};
    if (std::chrono::steady_clock::now() - saved_at_ > std::chrono::seconds(1)) save();
  }
  void save() {
    if (!file_ || !poses_ || !std::exchange(has_moved_, false)) return;
    saved_at_ = std::chrono::steady_clock::now();
    try {
      console::write_sandbox(*file_, world_, *poses_);
    } catch (const JobError& error) {
      tell_user(error.what());
      file_.reset();
    }
  }

 private:
  std::optional<std::filesystem::path> file_;
  std::string world_;
  console::Sandbox* sandbox_ = nullptr;
  std::optional<console::SandboxPoses> poses_;
  bool has_moved_ = false;
  std::chrono::steady_clock::time_point saved_at_;
};

}  // namespace retrace::cli

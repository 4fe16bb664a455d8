#include "retrace/cli/support/state_folder.hpp"

#include <fmt/format.h>

#include <utility>

#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/memory_file.hpp"

namespace retrace::cli {
namespace {

bool is_same_place(const std::optional<LastPlace>& a, const std::optional<LastPlace>& b,
                   double tolerance) {
  if (!a || !b) return a == b;
  const Pose2 moved = between(a->T_vertex_robot, b->T_vertex_robot);
  return a->vertex == b->vertex && norm(moved.position) + std::abs(moved.yaw) < tolerance;
}

class SavingLink final : public links::Relay {
 public:
  SavingLink(std::unique_ptr<links::Link> link, WorkFiles& work)
      : Relay(std::move(link)), work_(work) {}

  void send(const Command& command, const Status& status) override {
    Relay::send(command, status);
    work_.save_news();
  }

 private:
  WorkFiles& work_;
};

}  // namespace

void StateFolder::add_option(Parser& command) {
  command.option("--state", path_,
                 "A folder in which the robot keeps what it learns, its work and its history");
}

std::shared_ptr<RobotMemory> StateFolder::open(const Robot& robot) {
  if (!path_ || memory_) return memory_;
  std::error_code error;
  create_directories(*path_, error);
  if (error)
    throw InputError(
        fmt::format("{}: cannot be made a folder: {}", path_->string(), error.message()));
  file_ = *path_ / kLearned;
  robot_ = robot;
  memory_ = std::make_shared<RobotMemory>(formats::read_memory(file_, robot, tell_user));
  work_ = std::make_unique<WorkFiles>(*path_, memory_);
  last_save_ = std::chrono::steady_clock::now();
  return memory_;
}

std::unique_ptr<links::Link> StateFolder::watch(std::unique_ptr<links::Link> link) {
  if (!work_) return link;
  work_->save();
  return std::make_unique<SavingLink>(std::move(link), *work_);
}

void StateFolder::save_now_and_then() {
  using namespace std::chrono_literals;
  if (!memory_) return;
  // A robot is switched off where it has come to rest, so that place is saved soon.
  const std::optional<LastPlace>& place = memory_->place;
  const bool is_at_rest = is_same_place(std::exchange(last_place_, place), place, 0.005);
  const bool is_news = is_at_rest && !is_same_place(saved_place_, place, 0.05);
  if (std::chrono::steady_clock::now() - last_save_ < (is_news ? 2s : 30s)) return;
  if (saving_.valid() && saving_.wait_for(0s) != std::future_status::ready) return;
  end_saving();
  begin_saving();
}

void StateFolder::save() {
  if (!memory_) return;
  work_->save();
  end_saving();
  begin_saving();
  end_saving();
}

void StateFolder::begin_saving() {
  saved_place_ = memory_->place;
  last_save_ = std::chrono::steady_clock::now();
  saving_ = std::async(std::launch::async, [memory = *memory_, robot = robot_, file = file_] {
    formats::write_memory(file, formats::format_memory(memory, robot));
  });
}

void StateFolder::end_saving() {
  if (!saving_.valid()) return;
  try {
    saving_.get();
    has_failed_ = false;
  } catch (const JobError& error) {
    if (!std::exchange(has_failed_, true))
      tell_user(fmt::format("what the robot has learned is not saved: {}", error.what()));
  }
}

}  // namespace retrace::cli

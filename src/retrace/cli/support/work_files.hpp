#pragma once

#include <chrono>
#include <filesystem>
#include <future>
#include <memory>

#include "retrace/navigation/agenda.hpp"
#include "retrace/navigation/memory.hpp"

namespace retrace::cli {

/// The part of --state that a kill must not lose: the emergency stop, the agenda and the history.
class WorkFiles {
 public:
  static constexpr const char* kHistory = "history.jsonl";

  /// It engages the memory's stop, if that was so. Throws InputError for a damaged file.
  WorkFiles(std::filesystem::path folder, std::shared_ptr<RobotMemory> memory);

  const std::shared_ptr<History>& history() const { return history_; }
  /// The agenda is left alone unless this is called.
  std::shared_ptr<Agenda> open_agenda();

  /// Call it after each answer. For a new goal, an action done or a stop it waits a moment for the
  /// disk, so that these are there before the next answer; otherwise not at all.
  void save_news();
  /// A failure is told to the user, and fails no drive.
  void save();
  /// Any thread may call this, for a stop that no step has seen yet.
  void keep_stop() const;

 private:
  using Clock = std::chrono::steady_clock;
  /// What the files hold, or are about to.
  struct Mark {
    bool is_stopped = false;
    std::uint64_t revision = 0;
    std::uint64_t last_event = 0;
    Progress progress;
  };

  Progress progress() const;
  void begin_saving();
  bool end_saving(Clock::time_point by);

  std::filesystem::path folder_;
  std::shared_ptr<RobotMemory> memory_;
  std::shared_ptr<History> history_ = std::make_shared<History>();
  std::shared_ptr<Agenda> agenda_;
  Mark saved_;
  Mark saving_mark_;
  std::future<void> saving_;
  Clock::time_point last_save_;
  bool has_failed_ = false;
};

}  // namespace retrace::cli

#include "retrace/cli/support/work_files.hpp"

#include <fmt/core.h>

#include <utility>

#include "retrace/cli/support/terminal.hpp"
#include "retrace/formats/agenda_file.hpp"
#include "retrace/formats/history_file.hpp"
#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/memory_file.hpp"

namespace retrace::cli {
namespace {

constexpr const char* kStopFile = "stopped";
constexpr const char* kAgendaFile = "agenda.json";

void write_stop(const std::filesystem::path& folder, bool is_stopped) {
  std::error_code error;
  if (!is_stopped) {
    remove(folder / kStopFile, error);
  } else if (!formats::write_durably(folder / kStopFile, "abe", "")) {
    error = {errno, std::generic_category()};
  }
  if (error) throw JobError(fmt::format("{}: {}", (folder / kStopFile).string(), error.message()));
}

}  // namespace

WorkFiles::WorkFiles(std::filesystem::path folder, std::shared_ptr<RobotMemory> memory)
    : folder_(std::move(folder)), memory_(std::move(memory)) {
  saved_.is_stopped = memory_->is_stopped = exists(folder_ / kStopFile);
  if (saved_.is_stopped)
    tell_user(
        "the emergency stop was engaged when this robot last ran, and holds until it is released; "
        "on ROS 2, by true and then false");
  for (Event& event : formats::read_history(folder_ / kHistory))
    saved_.last_event = history_->add(std::move(event));
  saving_mark_ = saved_;
}

std::shared_ptr<Agenda> WorkFiles::open_agenda() {
  const std::filesystem::path file = folder_ / kAgendaFile;
  agenda_ = std::make_shared<Agenda>();
  if (!exists(file)) return agenda_;
  const std::string text =
      formats::read_bytes(file, limits::kBlockBytes, formats::ByteStream::Unpack::no);
  *agenda_ = formats::at_place(file.string(), [&] { return formats::parse_agenda(text); });
  return agenda_;
}

Progress WorkFiles::progress() const {
  return agenda_ && !agenda_->queue.empty() ? agenda_->queue.front().progress : Progress{};
}

void WorkFiles::save_news() {
  using namespace std::chrono_literals;
  const Clock::time_point now = Clock::now();
  const bool is_vital = memory_->is_stopped != saving_mark_.is_stopped ||
                        (agenda_ && agenda_->revision != saving_mark_.revision);
  // A disk that has stalled or failed costs this once, and not at every step.
  const bool is_sound = !has_failed_ && (!saving_.valid() || now - last_save_ < 200ms);
  const Clock::time_point by = is_vital && is_sound ? now + 50ms : now;
  if (!end_saving(by) || (has_failed_ && now - last_save_ < 2s)) return;

  const Progress ahead = progress();
  const auto spot_of = [](const Progress& of) { return of.left_off.value_or(Stance{}).spot; };
  const bool has_crept =
      ahead.waited != saved_.progress.waited || spot_of(ahead) != spot_of(saved_.progress);
  const bool is_due = is_vital || has_failed_ || ahead.stops_left != saved_.progress.stops_left ||
                      (has_crept && now - last_save_ > 2s);
  if (!is_due && history_->since(saved_.last_event).empty()) return;
  begin_saving();
  end_saving(by);
}

void WorkFiles::save() {
  if (saving_.valid()) saving_.wait();
  end_saving(Clock::now());
  begin_saving();
  saving_.wait();
  end_saving(Clock::now());
}

void WorkFiles::keep_stop() const {
  try {
    write_stop(folder_, true);
  } catch (const JobError& error) {
    tell_user(fmt::format("the emergency stop would not outlast a restart: {}", error.what()));
  }
}

void WorkFiles::begin_saving() {
  std::vector<Event> events = history_->since(saved_.last_event);
  saving_mark_ = {memory_->is_stopped, agenda_ ? agenda_->revision : 0,
                  events.empty() ? saved_.last_event : events.back().number, progress()};
  last_save_ = Clock::now();
  const auto stop = saving_mark_.is_stopped != saved_.is_stopped
                        ? std::optional(saving_mark_.is_stopped)
                        : std::nullopt;
  saving_ =
      std::async(std::launch::async, [folder = folder_, stop, events = std::move(events),
                                      agenda = agenda_ ? std::optional(*agenda_) : std::nullopt] {
        if (stop) write_stop(folder, *stop);
        if (agenda) formats::write_memory(folder / kAgendaFile, formats::format_agenda(*agenda));
        if (!events.empty()) formats::append_history(folder / kHistory, events);
      });
}

/// False where it is still under way by then.
bool WorkFiles::end_saving(Clock::time_point by) {
  if (!saving_.valid()) return true;
  if (saving_.wait_until(by) != std::future_status::ready) return false;
  try {
    saving_.get();
    saved_ = saving_mark_;
    has_failed_ = false;
  } catch (const JobError& error) {
    if (!std::exchange(has_failed_, true))
      tell_user(fmt::format("the robot's work would not outlast a restart: {}", error.what()));
  }
  return true;
}

}  // namespace retrace::cli

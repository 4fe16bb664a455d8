#include "retrace/report/stop_log.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace retrace::report {

void StopLog::add(double t, const Command& command) {
  constexpr std::size_t kMostReasons = 50;
  if (present_) reasons_[*present_].seconds += t - last_t_;
  last_t_ = t;
  const bool drives = command.state == DriveState::driving;
  const bool begins =
      std::exchange(was_driving_, drives) && !drives && command.state != DriveState::arrived;
  count_ += begins ? 1 : 0;
  if (drives || command.state == DriveState::arrived) present_.reset();
  if (!begins && !present_) return;

  std::string words = command.reason.empty() ? std::string(name_of(command.state)) : command.reason;
  std::string kind = words;
  std::erase_if(kind, [](char letter) { return letter >= '0' && letter <= '9'; });
  if (reasons_.size() >= kMostReasons && std::ranges::count(reasons_, kind, &Reason::kind) == 0)
    words = kind = "other reasons";
  const auto index =
      static_cast<std::size_t>(std::ranges::find(reasons_, kind, &Reason::kind) - reasons_.begin());
  if (index == reasons_.size()) reasons_.push_back({.kind = kind, .first = t});
  reasons_[index].words = std::move(words);
  if (std::exchange(present_, index) != index) ++reasons_[index].times;
}

void StopLog::add_to(Summary& summary) const {
  constexpr std::size_t kMostInLine = 3;
  if (reasons_.empty()) return;
  std::vector<Reason> longest = reasons_;
  std::ranges::stable_sort(longest, std::greater(), &Reason::seconds);
  Table table{
      .key = "stop_reasons",
      .title = "Why it stopped",
      .columns = {{"times", "Times"}, {"seconds", "In all", "s", 1}, {"first", "First at", "s", 1}},
      .remark = {"reason", "Reason"}};
  std::vector<std::string> line;
  for (const Reason& reason : longest) {
    table.rows.push_back({static_cast<double>(reason.times), reason.seconds, reason.first});
    table.remarks.push_back(reason.words);
    if (line.size() < kMostInLine)
      line.push_back(fmt::format("{} ({:.0f} s)", reason.words, reason.seconds));
  }
  summary.add_text("stopped_for", "Stopped for", fmt::format("{}", fmt::join(line, "; ")));
  summary.tables.push_back(std::move(table));
}

}  // namespace retrace::report

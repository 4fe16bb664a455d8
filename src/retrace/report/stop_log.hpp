#pragma once

#include <optional>
#include <string>
#include <vector>

#include "retrace/core/command.hpp"
#include "retrace/report/summary.hpp"

namespace retrace::report {

/// Why a robot that was under way has been held: how often and how long for each reason.
class StopLog {
 public:
  /// `t` never runs backwards.
  void add(double t, const Command& command);
  std::size_t count() const { return count_; }
  /// A table, and the longest reasons in a line; nothing for no stop.
  void add_to(Summary& summary) const;

 private:
  struct Reason {
    std::string words;  ///< As it was last put
    std::string kind;   ///< Without its numbers
    std::size_t times = 0;
    double seconds = 0;
    double first = 0;
  };

  std::vector<Reason> reasons_;
  std::optional<std::size_t> present_;
  bool was_driving_ = false;
  double last_t_ = 0;
  std::size_t count_ = 0;
};

}  // namespace retrace::report

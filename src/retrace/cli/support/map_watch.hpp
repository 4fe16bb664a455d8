#pragma once

#include <string>
#include <utility>

#include "retrace/cli/support/terminal.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/navigation/navigator.hpp"

namespace retrace::cli {

/// Tells the user when a drive's map cannot be saved, and when it can again.
class MapWatch {
 public:
  void look(const Status& status) {
    const std::string& fault = status.disk.write_fault;
    if (std::exchange(is_failing_, !fault.empty()) == !fault.empty()) return;
    if (is_failing_) last_fault_ = fault;
    tell_user(is_failing_ ? "the map cannot be saved, and takes nothing new until it can: " + fault
                          : "the map is being saved again");
  }

  /// A drive that has only lost its experiences has still done its job.
  void finish(Navigator& navigator) {
    try {
      navigator.finish();
    } catch (const ExperiencesLost& error) {
      tell_user(last_fault_ = error.what());
    }
  }

  /// Empty where the map could always be saved.
  const std::string& last_fault() const { return last_fault_; }

 private:
  bool is_failing_ = false;
  std::string last_fault_;
};

}  // namespace retrace::cli

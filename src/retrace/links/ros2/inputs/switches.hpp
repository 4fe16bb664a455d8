#pragma once

#include <map>
#include <mutex>

#include "retrace/core/observation.hpp"
#include "retrace/formats/notify.hpp"
#include "retrace/links/ros2/wire/node.hpp"

namespace retrace::ros2 {

/// The emergency stop and the deadman switch. Any thread may ask them.
///
/// Each publisher's emergency stop holds until that publisher releases it. Once it has gone,
/// another can: by a false that is its first word, or follows a true. So a button that keeps
/// saying false never overrules one that was pressed.
///
/// DDS can lose the word of a publisher that lives for a moment, as that of `ros2 topic pub --once`
/// does. One that comes and goes unheard is therefore taken to have said true.
class Switches {
 public:
  Switches(Node& node, const Options& options, bool needs_deadman, Notify notify);

  void wake(Waiter& waiter);
  /// Whether the robot must stand, before the navigator has even been told.
  bool hold_robot();
  /// Adds what has been heard since the last call.
  void complete(Observation& observation);

 private:
  void read();
  void hear_emergency_stop(std::uint64_t publisher, bool is_engaged);
  bool is_present(std::uint64_t publisher) const;
  bool is_emergency() const;

  std::vector<std::unique_ptr<Subscription>> emergency_stops_;
  std::unique_ptr<Subscription> deadman_;
  bool needs_deadman_;
  Notify notify_;
  bool has_missed_a_word_ = false;  ///< And has yet to say so
  std::mutex mutex_;
  std::map<std::uint64_t, bool> last_words_;
  bool was_emergency_ = false;  ///< As the navigator was last told
  std::optional<bool> deadman_news_;
  bool is_deadman_held_ = false;
};

}  // namespace retrace::ros2

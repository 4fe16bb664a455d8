#pragma once

#include "retrace/links/fleet/exchange.hpp"
#include "retrace/links/fleet/map_chores.hpp"
#include "retrace/links/link.hpp"

namespace retrace::fleet {

/// A robot's link with a master on it. Its observations also bring the master's messages, so a
/// recording of them replays. The navigator's options must make it a member.
class Link final : public links::Link {
 public:
  /// The shelf must outlive it.
  Link(std::unique_ptr<links::Link> robot, Membership member, Shelf& shelf)
      : member_(std::move(member)),
        exchange_(member_, shelf),
        chores_(shelf, member_.options),
        robot_(std::move(robot)) {}

  std::optional<links::LinkInput> receive() override;
  void send(const Command& command, const Status& status) override;
  void show(const Observation& observation, const Status& status) override;
  links::LinkEnd end() const override { return robot_->end(); }

  /// As in MapChores.
  void end_switch(std::string fault) { chores_.end_switch(std::move(fault)); }

 private:
  std::vector<Trouble> troubles(const Command& command, const Status& status,
                                const FleetState& fleet);
  void hand_over();

  Membership member_;
  Exchange exchange_;
  MapChores chores_;
  std::optional<Velocity> measured_;
  std::optional<Snapshot> answered_;  ///< Until it is handed over
  std::optional<Snapshot> last_;
  double held_since_ = 0;
  /// It ends first, so that the robot is stopped before the network is waited for.
  std::unique_ptr<links::Link> robot_;
};

}  // namespace retrace::fleet

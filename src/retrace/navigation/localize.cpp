#include "retrace/navigation/localize.hpp"

#include "retrace/navigation/map_tracker.hpp"

namespace retrace {
namespace {

class Localize final : public Behaviour {
 public:
  Localize(const Map& map, const Robot& robot, const LidarOptions& options)
      : tracker_(map, robot, options, std::nullopt) {}

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    const OdometryStep moved = tracker_.step(observation, tick.t);
    tracker_.localizer().move_to_nearest(moved.scan);
    status.estimate = tracker_.estimate();
    if (!status.estimate.T_map_robot) return {tracker_.halt_unplaced()};
    return {halt(DriveState::driving, "")};
  }

  bool drives() const override { return false; }
  void finish() override { tracker_.require_same_sensor(); }

 private:
  MapTracker tracker_;
};

}  // namespace

std::unique_ptr<Behaviour> make_localize(const Map& map, const Robot& robot,
                                         const NavigationOptions& options) {
  return std::make_unique<Localize>(map, robot, options.lidar);
}

}  // namespace retrace

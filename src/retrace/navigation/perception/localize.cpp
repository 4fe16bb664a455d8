#include "retrace/navigation/localize.hpp"

#include "retrace/core/error.hpp"
#include "retrace/navigation/perception/perception.hpp"

namespace retrace {
namespace {

class Localize final : public Behaviour {
 public:
  Localize(const Map& map, const Robot& robot, const NavigationOptions& options)
      : map_(map),
        options_(options.lidar),
        perception_(
            navigation::make_perception(navigation::taught_sensor(map), map, robot, options)) {}

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    check_.note(observation, perception_->sense(observation, tick.t));
    perception_->localize();
    perception_->settle();
    const Tracking& tracking = perception_->tracking();
    status.estimate = navigation::estimate_of(tracking, map_.graph(), options_);
    if (!tracking.is_placed()) return {navigation::halt_unplaced(tracking, mismatch())};
    return {halt(DriveState::driving, "")};
  }

  bool drives() const override { return false; }
  void finish() override {
    if (const std::optional<std::string> cause = mismatch()) throw InputError(*cause);
  }

 private:
  std::optional<std::string> mismatch() const {
    return check_.mismatch(navigation::taught_sensor(map_));
  }

  const Map& map_;
  LidarOptions options_;
  std::unique_ptr<navigation::Perception> perception_;
  navigation::SensorCheck check_;
};

}  // namespace

std::unique_ptr<Behaviour> make_localize(const Map& map, const Robot& robot,
                                         const NavigationOptions& options) {
  return std::make_unique<Localize>(map, robot, options);
}

}  // namespace retrace

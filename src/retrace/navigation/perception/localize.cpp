#include "retrace/navigation/localize.hpp"

#include "retrace/core/error.hpp"
#include "retrace/navigation/perception/locator.hpp"

namespace retrace {
namespace {

class Localize final : public Behaviour {
 public:
  Localize(const Map& map, const Robot& robot, const NavigationOptions& options)
      : locator_(navigation::taught_sensor(map), map, robot, options) {
    locator_.assume_timing(navigation::earlier_calibration(map.graph(), robot, options));
  }

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    const navigation::Senses senses = locator_.sense(observation, tick);
    locator_.localize(senses);
    locator_.settle(senses);
    status.estimate = locator_.estimate();
    status.sensors = locator_.calibration();
    if (!locator_.tracking().is_placed()) return {locator_.halt_unplaced()};
    return {halt(DriveState::driving, "")};
  }

  bool drives() const override { return false; }

  void finish() override {
    if (const std::optional<std::string> cause = locator_.mismatch()) throw InputError(*cause);
  }

 private:
  navigation::Locator locator_;
};

}  // namespace

std::unique_ptr<Behaviour> make_localize(const Map& map, const Robot& robot,
                                         const NavigationOptions& options) {
  return std::make_unique<Localize>(map, robot, options);
}

}  // namespace retrace

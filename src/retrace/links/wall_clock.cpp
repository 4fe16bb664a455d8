#include "retrace/links/wall_clock.hpp"

#include <chrono>
#include <utility>

namespace retrace::links {
namespace {

template <typename Clock>
double seconds_on() {
  return std::chrono::duration<double>(Clock::now().time_since_epoch()).count();
}

class WallClockLink final : public Relay {
 public:
  using Relay::Relay;

  std::optional<LinkInput> receive() override {
    constexpr double kSetting = 5;
    std::optional<LinkInput> input = Relay::receive();
    if (!input || !input->fault.empty()) return input;
    Observation& observation = input->observation;
    robot_knows_date_ = robot_knows_date_ || observation.utc;
    if (robot_knows_date_ || observation.t >= kEarliestUnixTime) return input;
    const double date = seconds_on<std::chrono::system_clock>();
    const double boot = date - seconds_on<std::chrono::steady_clock>();
    const bool has_t_leapt = !last_t_ || std::abs(observation.t - *last_t_) > kSetting;
    if (std::abs(boot - std::exchange(boot_, boot)) > kSetting || has_t_leapt)
      observation.utc = date;
    last_t_ = observation.t;
    return input;
  }

 private:
  bool robot_knows_date_ = false;
  std::optional<double> last_t_;
  double boot_ = 0;
};

}  // namespace

std::unique_ptr<Link> with_wall_clock(std::unique_ptr<Link> link) {
  return std::make_unique<WallClockLink>(std::move(link));
}

}  // namespace retrace::links

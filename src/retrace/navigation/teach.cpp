#include "retrace/navigation/teach.hpp"

#include "retrace/core/error.hpp"
#include "retrace/lidar/mapper.hpp"

namespace retrace {
namespace {

class Teach final : public Behaviour {
 public:
  Teach(Map& map, Robot robot, const LidarOptions& options)
      : map_(map), robot_(std::move(robot)), options_(options) {}

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    status.estimate = {.state = Localization::teaching, .T_map_robot = Pose3{}};
    if (!sensor_) sensor_ = sensor_of(observation);
    if (!sensor_) return {halt(DriveState::teaching, "waiting for the first scan")};
    if (!odometry_) odometry_.emplace(*sensor_, robot_, options_);

    const OdometryStep step = odometry_->step(observation, tick.t);
    const bool usable = step.scan && step.scan->is_usable();
    const bool is_first = !mapper_;
    if (is_first && !usable) {
      return {halt(DriveState::teaching, "waiting for a scan that shows something")};
    }
    if (is_first) mapper_.emplace(map_, *sensor_, robot_, options_);
    mapper_->add(step, tick.t);

    const bool is_held = step.matched || is_first;
    blind_distance_ = is_held ? 0 : blind_distance_ + length_of(step.motion.mean);
    status.estimate = {.state = Localization::teaching,
                       .T_map_robot = mapper_->pose(),
                       .position_sigma = mapper_->since_vertex().position_sigma(),
                       .yaw_sigma = mapper_->since_vertex().yaw_sigma(),
                       .blind_distance = blind_distance_};
    const char* warning = "";
    if (step.weak_directions > 0) warning = "the scene does not fix every direction here";
    if (step.scan && !is_held) warning = "the scan does not match the ones before it";
    return {halt(DriveState::teaching, warning)};
  }

  bool drives() const override { return false; }

  void finish() override {
    if (!mapper_) throw JobError("nothing was taught: no scan showed enough to make a map from");
    mapper_->finish();
  }

 private:
  Map& map_;
  Robot robot_;
  LidarOptions options_;
  std::optional<Sensor> sensor_;
  std::optional<LidarOdometry> odometry_;
  std::optional<Mapper> mapper_;
  double blind_distance_ = 0;
};

}  // namespace

std::unique_ptr<Behaviour> make_teach(Map& map, const Robot& robot,
                                      const NavigationOptions& options) {
  if (!map.graph().runs().empty()) {
    throw InputError("the map already holds a teach, and teaching cannot yet extend one");
  }
  return std::make_unique<Teach>(map, robot, options.lidar);
}

}  // namespace retrace

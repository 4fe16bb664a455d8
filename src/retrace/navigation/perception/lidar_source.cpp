#include <utility>

#include "retrace/lidar/terrain/change_detector.hpp"
#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/map/display.hpp"
#include "retrace/navigation/perception/locator.hpp"
#include "retrace/navigation/perception/obstacle_sources.hpp"

namespace retrace::navigation {
namespace {

class LidarSource final : public ObstacleSource {
 public:
  LidarSource(Sensor sensor, map::Reader map, const Robot& robot, const NavigationOptions& options,
              HeightSurvey* heights)
      : sensor_(sensor), map_(map), robot_(robot), options_(options), heights_(heights) {}

  void follow(const Senses& senses) override {
    since_sighting_ = since_sighting_ * senses.stride.motion.mean;
    if (const std::optional<lidar::Scan>& scan = senses.lidar().scan)
      watch_for_blindness(scan->returns);
  }

  void forget_map() override {
    detector_.reset();
    if (heights_ != nullptr) heights_->assessor().forget_places();
  }

  std::optional<Sighting> changes(const Senses& senses, const Fix& fix) override {
    const std::optional<lidar::Scan>& scan = senses.lidar().scan;
    if (!scan || is_blinded_) return std::nullopt;
    if (heights_ != nullptr) return heights_->measured(senses).assess(fix);
    if (!detector_) {
      detector_.emplace(map_, robot_, robot_in_taught_frame(map_.ungated(), robot_),
                        options_.lidar);
    }
    Sighting sighting = detector_->detect(scan->returns, fix.vertex, fix.T_vertex_robot.mean,
                                          since_sighting_, senses.lidar().up);
    since_sighting_ = {};
    return sighting;
  }

  std::string trouble() const override {
    return is_blinded_ ? "the whole scene has vanished; it may be covered" : "";
  }

  std::optional<Sighting> solids(const Senses& senses) override {
    return lidar::main_sight(senses.observation, robot_, options_.lidar);
  }

  /// Off the terrain that a 3D teach recorded, the robot could not tell what is in its way.
  CorridorLimit corridor_limit() const override {
    constexpr double kLostBetweenVertices = 0.5;
    if (heights_ != nullptr) return {.width = options_.vision.corridor, .is_setting = true};
    if (sensor_ == Sensor::laser) return {};
    std::vector<ViewId> firsts;
    for (const RunId run : map::taught_runs(map_.graph())) {
      firsts.push_back({map_.graph().first_vertex(run)});
    }
    map_.read_ahead(firsts);
    double reach = std::numeric_limits<double>::infinity();
    for (const ViewId first : firsts) {
      reach = std::min(reach, map_.submap(first.vertex).terrain.reach());
    }
    return {.width = reach - kLostBetweenVertices - robot_.footprint.radius() - options_.margin};
  }

 private:
  /// Obstacles come and go, but a taught scene does not vanish whole from one scan to the next.
  void watch_for_blindness(const lidar::Returns& returns) {
    constexpr std::size_t kStrayEchoes = 8;
    const std::size_t before = std::exchange(echoes_, returns.points.size());
    is_blinded_ = echoes_ <= kStrayEchoes && (is_blinded_ || before > 3 * kStrayEchoes);
  }

  Sensor sensor_;
  map::Reader map_;
  const Robot& robot_;
  const NavigationOptions& options_;
  HeightSurvey* heights_;
  std::optional<lidar::ChangeDetector> detector_;
  Pose3 since_sighting_;
  std::size_t echoes_ = 0;
  bool is_blinded_ = false;
};

}  // namespace

std::unique_ptr<ObstacleSource> make_lidar_source(Sensor sensor, map::Reader map,
                                                  const Robot& robot,
                                                  const NavigationOptions& options,
                                                  HeightSurvey* heights) {
  return std::make_unique<LidarSource>(sensor, map, robot, options, heights);
}

}  // namespace retrace::navigation

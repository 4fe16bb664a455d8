#include "retrace/navigation/perception/lidar_perception.hpp"

#include <utility>

#include "retrace/lidar/localization/localizer.hpp"
#include "retrace/lidar/mapping/mapper.hpp"
#include "retrace/lidar/mapping/scan_memory.hpp"
#include "retrace/lidar/terrain/change_detector.hpp"
#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/map/display.hpp"
#include "retrace/navigation/perception/pass_recorder.hpp"

namespace retrace::navigation {
namespace {

constexpr int kUsualLidarExperiences = 3;

class LidarPerception final : public Perception {
 public:
  LidarPerception(Sensor sensor, const Map& map, const Robot& robot,
                  const NavigationOptions& options)
      : sensor_(sensor),
        map_(map),
        robot_(robot),
        options_(options),
        odometry_(sensor, robot, options.lidar),
        localizer_(map, options.lidar),
        passes_(map) {
    if (sensor == Sensor::lidar && options.vision.assesses_lidar) {
      assessor_.emplace(map, robot, options.vision, lidar::Mapper::kCloudVertexSpacing,
                        options.margin);
    }
  }

  Run run() const override { return {.sensor = sensor_, .T_robot_sensor = robot_.T_robot_sensor}; }

  Stride sense(const Observation& observation, double t) override {
    step_ = odometry_.step(observation, t);
    since_sighting_ = since_sighting_ * step_.motion.mean;
    if (assessor_) {
      assessor_->add(step_.motion.mean,
                     step_.scan ? std::span(step_.scan->returns.points) : std::span<Point3f>());
    }
    return {.motion = step_.motion,
            .has_frame = step_.scan.has_value(),
            .is_usable = step_.scan && step_.scan->is_usable(),
            .is_matched = step_.matched,
            .is_weak = step_.weak_directions > 0};
  }

  void restart(SearchScope scope) override {
    localizer_.restart(std::move(scope));
    changes_.reset();
    if (assessor_) assessor_->forget_places();
  }
  void localize() override { localizer_.step(step_); }
  void settle() override { localizer_.move_to_nearest(step_.scan); }
  Tracking& tracking() override { return localizer_.tracking(); }

  std::optional<Sighting> changes() override {
    if (!step_.scan) return std::nullopt;
    if (assessor_) return assessor_->assess(tracking().fix());
    if (!changes_) {
      changes_.emplace(map_, robot_, robot_in_taught_frame(map_, robot_), options_.lidar);
    }
    const Fix& fix = tracking().fix();
    return changes_->detect(step_.scan->returns, fix.vertex, fix.T_vertex_robot.mean,
                            std::exchange(since_sighting_, {}));
  }

  std::optional<Sighting> solids(const Observation& observation) override {
    return lidar::sight(observation, robot_, options_.lidar);
  }

  /// Off the terrain that a 3D teach recorded, the robot could not tell what is in its way.
  double widest_corridor() const override {
    if (assessor_) return options_.vision.corridor;
    constexpr double kLostBetweenVertices = 0.5;
    double reach = std::numeric_limits<double>::infinity();
    if (sensor_ == Sensor::laser) return reach;
    for (const RunId run : map::taught_runs(map_.graph())) {
      reach = std::min(reach, map_.submap(map_.graph().first_vertex(run)).terrain.reach());
    }
    return reach - kLostBetweenVertices - robot_.footprint.radius() - options_.margin;
  }

  bool assesses_terrain() const override { return assessor_.has_value(); }

  void record(map::RunWriter& run, double t) override {
    const auto heights = [this](const Pose3& T_vertex_robot) {
      return assessor_ ? assessor_->underfoot(T_vertex_robot) : HeightPatch{};
    };
    if (!mapper_) mapper_.emplace(run, sensor_, robot_, options_.lidar, heights);
    mapper_->add(step_, t);
  }

  void complete() override {
    mapper_->finish();
    mapper_.reset();
  }

  void remember(Map& map, double t) override {
    if (!memory_) {
      const Run autonomous{
          .sensor = sensor_, .T_robot_sensor = robot_.T_robot_sensor, .is_taught = false};
      const int slots = options_.network.experiences;
      memory_.emplace(
          map::ExperienceWriter(map, autonomous, slots > 0 ? slots : kUsualLidarExperiences));
    }
    if (assessor_)
      passes_.follow(step_.motion.mean, tracking().is_matched() ? &tracking().fix() : nullptr);
    memory_->add(step_, tracking(), localizer_.fit(), t,
                 [this] { return assessor_ ? passes_.heights_left(*assessor_) : HeightPatch{}; });
  }

  void end_repeat() override { memory_->conclude({}); }

 private:
  Sensor sensor_;
  const Map& map_;
  Robot robot_;
  NavigationOptions options_;
  lidar::LidarOdometry odometry_;
  lidar::Localizer localizer_;
  lidar::OdometryStep step_;
  Pose3 since_sighting_;
  std::optional<lidar::ChangeDetector> changes_;
  std::optional<vision::TerrainAssessor> assessor_;  ///< Takes the place of `changes_`
  PassRecorder passes_;
  std::optional<lidar::Mapper> mapper_;
  std::optional<lidar::ScanMemory> memory_;
};

}  // namespace

std::unique_ptr<Perception> make_lidar_perception(Sensor sensor, const Map& map, const Robot& robot,
                                                  const NavigationOptions& options) {
  return std::make_unique<LidarPerception>(sensor, map, robot, options);
}

}  // namespace retrace::navigation

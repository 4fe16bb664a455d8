#include "retrace/navigation/perception/height_survey.hpp"

#include <algorithm>
#include <utility>

#include "retrace/lidar/mapping/mapper.hpp"

namespace retrace::navigation {

HeightSurvey::HeightSurvey(Sensor sensor, map::Reader map, const Robot& robot,
                           const NavigationOptions& options)
    : T_robot_sensor_(robot.T_robot_sensor),
      range_(options.vision.assessed_range),
      assessor_(
          map, robot, options.vision,
          sensor == Sensor::stereo ? kStereoVertexSpacing : lidar::Mapper::kCloudVertexSpacing,
          options.margin) {}

void HeightSurvey::follow(const Senses& senses) {
  const auto* step = std::get_if<lidar::OdometryStep>(&senses.odometry);
  is_measured_ = step != nullptr;
  if (step == nullptr) {
    unmeasured_ = unmeasured_ * senses.stride.motion.mean;
  } else {
    assessor_.add(step->motion.mean,
                  step->scan ? std::span(step->scan->returns.points) : std::span<const Point3f>());
  }
}

vision::TerrainAssessor& HeightSurvey::measured(const Senses& senses) {
  const auto* step = std::get_if<vision::StereoStep>(&senses.odometry);
  if (step == nullptr || !step->pair || std::exchange(is_measured_, true)) return assessor_;
  std::vector<Point3f> points = step->pair->dense_points(range_);
  std::transform(points.begin(), points.end(), points.begin(), PointTransform(T_robot_sensor_));
  assessor_.add(std::exchange(unmeasured_, {}), points);
  return assessor_;
}

}  // namespace retrace::navigation

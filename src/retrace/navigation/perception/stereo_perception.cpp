#include "retrace/navigation/perception/stereo_perception.hpp"

#include <utility>

#include "retrace/lidar/odometry/motion_model.hpp"
#include "retrace/map/experience_writer.hpp"
#include "retrace/navigation/perception/pass_recorder.hpp"
#include "retrace/vision/localizer.hpp"

namespace retrace::navigation {
namespace {

/// A camera sees only ahead, so a turn needs vertices too, rad.
constexpr double kStereoVertexTurn = 0.3;
constexpr std::size_t kMostLandmarks = 450;
constexpr int kUsualStereoExperiences = 24;
constexpr double kSureOfExperience = 0.05;

class StereoPerception final : public Perception {
 public:
  StereoPerception(const Map& map, const Robot& robot, const NavigationOptions& options)
      : map_(map),
        T_robot_sensor_(robot.T_robot_sensor),
        options_(options),
        model_(robot.T_robot_sensor, options.lidar.wheel_drift, false),
        odometry_(robot.T_robot_sensor, options.vision),
        localizer_(map, options.vision,
                   {options.lidar.blind_distance, options.lidar.largest_sigma}),
        assessor_(map, robot, options.vision, kStereoVertexSpacing, options.margin),
        passes_(map) {}

  Run run() const override { return {.sensor = Sensor::stereo, .T_robot_sensor = T_robot_sensor_}; }

  Stride sense(const Observation& observation, double t) override {
    pair_ = observation.stereo;
    step_ = odometry_.step(pair_.get(), model_.predict(observation, t).motion);
    model_.confirm(step_.motion.mean);
    unmeasured_ = unmeasured_ * step_.motion.mean;
    is_measured_ = false;
    return {.motion = step_.motion,
            .has_frame = step_.frame.has_value(),
            .is_usable = step_.is_usable(),
            .is_matched = step_.is_matched};
  }

  void restart(SearchScope scope) override {
    localizer_.restart(std::move(scope));
    assessor_.forget_places();
  }
  void localize() override { localizer_.step(step_); }
  void settle() override {
    if (tracking().is_placed()) tracking().move_to_nearest();
  }
  Tracking& tracking() override { return localizer_.tracking(); }

  /// A camera that is dazzled or in the dark sees no obstacle, which must not pass for a clear way.
  std::optional<Sighting> changes() override {
    if (!step_.is_usable()) return std::nullopt;
    measure_heights();
    return assessor_.assess(tracking().fix());
  }

  std::optional<Sighting> solids(const Observation& /*observation*/) override {
    if (!step_.is_usable()) return std::nullopt;
    measure_heights();
    return assessor_.solids();
  }

  double widest_corridor() const override { return options_.vision.corridor; }
  bool assesses_terrain() const override { return true; }

  void record(map::RunWriter& run, double t) override {
    run.advance(step_.motion);
    // With no mount there is no telling where the ground is.
    const bool has_mount = T_robot_sensor_ != Pose3{};
    if (has_mount) measure_heights();
    if (!step_.is_usable()) return;
    if (!run.is_vertex_due(kStereoVertexSpacing) &&
        turn_of(run.fix().T_vertex_robot.mean) < kStereoVertexTurn)
      return;
    Submap submap = live_view();
    if (has_mount) submap.heights = assessor_.underfoot();
    run.map().put_submap(run.add_vertex(t), submap);
  }
  void complete() override {}

  /// Each vertex keeps the frame that was taken nearest to it, and the heights driven over.
  void remember(Map& map, double t) override {
    if (!writer_) {
      const int slots = options_.network.experiences;
      writer_.emplace(map, Run{Sensor::stereo, T_robot_sensor_, false},
                      slots > 0 ? slots : kUsualStereoExperiences);
    }
    const Fix& fix = tracking().fix();
    const bool is_sure =
        tracking().is_matched() && fix.T_vertex_robot.position_sigma() < kSureOfExperience;
    writer_->advance(step_.motion);
    passes_.follow(step_.motion.mean, is_sure ? &fix : nullptr);
    if (!is_sure || !step_.frame) return;
    if (kept_ && kept_->vertex != fix.vertex) store(passes_.heights_left(assessor_));
    const double gap = length_of(fix.T_vertex_robot.mean) + turn_of(fix.T_vertex_robot.mean);
    if (kept_ && gap >= kept_->gap) return;
    writer_->mark(fix, t);
    kept_ = {fix.vertex, gap, live_view(), localizer_.bag_at(fix.vertex, step_)};
  }

  void end_repeat() override {
    if (kept_) store({});
  }

 private:
  struct Kept {
    VertexId vertex = 0;
    double gap = 0;
    Submap view;
    std::vector<std::uint8_t> words;
  };

  /// Dense depth costs more than all the rest, so only what needs it asks for it.
  void measure_heights() {
    if (!pair_ || std::exchange(is_measured_, true)) return;
    std::vector<Point3f> points = vision::dense_points(*pair_, options_.vision.assessed_range);
    std::transform(points.begin(), points.end(), points.begin(), PointTransform(T_robot_sensor_));
    assessor_.add(std::exchange(unmeasured_, {}), points);
  }

  Submap live_view() const {
    Submap view{.cell = 0.1, .landmarks = step_.landmarks};
    view.landmarks.resize(std::min(view.landmarks.size(), kMostLandmarks));
    return view;
  }

  /// A full vertex gives up the experience most like the new one, and so keeps its nights and
  /// winters.
  void store(HeightPatch heights) {
    const PoseGraph& graph = map_.graph();
    const std::vector<ExperienceId> ids = graph.experiences_at(kept_->vertex);
    const auto likest =
        std::max_element(ids.begin(), ids.end(), [&](ExperienceId a, ExperienceId b) {
          return vision::likeness(graph.experiences().at(a).words, kept_->words) <
                 vision::likeness(graph.experiences().at(b).words, kept_->words);
        });
    kept_->view.heights = std::move(heights);
    writer_->store(kept_->view, std::move(kept_->words),
                   likest != ids.end() ? std::optional(likest->slot) : std::nullopt);
    kept_.reset();
  }

  const Map& map_;
  Pose3 T_robot_sensor_;
  NavigationOptions options_;
  lidar::MotionModel model_;
  vision::StereoOdometry odometry_;
  vision::StereoLocalizer localizer_;
  vision::TerrainAssessor assessor_;

  std::shared_ptr<const StereoPair> pair_;
  vision::StereoStep step_;
  Pose3 unmeasured_;  ///< The motion since heights were last measured
  bool is_measured_ = false;

  PassRecorder passes_;
  std::optional<map::ExperienceWriter> writer_;
  std::optional<Kept> kept_;
};

}  // namespace

std::unique_ptr<Perception> make_stereo_perception(const Map& map, const Robot& robot,
                                                   const NavigationOptions& options) {
  // In a build without OpenCV, this says so.
  if (!vision::has_imaging()) vision::find_features({}, options.vision);
  return std::make_unique<StereoPerception>(map, robot, options);
}

}  // namespace retrace::navigation

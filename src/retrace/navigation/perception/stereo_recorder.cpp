#include <algorithm>

#include "retrace/map/experience_writer.hpp"
#include "retrace/navigation/perception/pass_recorder.hpp"
#include "retrace/navigation/perception/recorder.hpp"

namespace retrace::navigation {
namespace {

/// A camera sees only ahead, so a turn needs vertices too, rad.
constexpr double kStereoVertexTurn = 0.3;
constexpr std::size_t kMostLandmarks = 450;
/// Any season may need the teach's lasting landmarks. An experience is one of many, and bridges
/// less.
constexpr std::size_t kMostLastingOfExperience = 300;
constexpr int kUsualStereoExperiences = 24;
constexpr double kSureOfExperience = 0.08;

Submap live_view(const vision::StereoStep& step, std::size_t most_lasting) {
  Submap view{.cell = 0.1, .landmarks = step.landmarks};
  view.landmarks.resize(std::min(view.landmarks.size(), kMostLandmarks));
  const std::vector<Landmark> lasting = step.lasting_landmarks();
  std::copy_n(lasting.begin(), std::min(lasting.size(), most_lasting),
              std::back_inserter(view.landmarks));
  return view;
}

class StereoTeachRecorder final : public TeachRecorder {
 public:
  StereoTeachRecorder(map::RunWriter& run, const Robot& robot, HeightSurvey& heights)
      : run_(run), heights_(heights), has_mount_(robot.T_robot_sensor != Pose3{}) {}

  void add(const Senses& senses) override {
    run_.advance(senses.stride.motion);
    if (has_mount_) heights_.measured(senses);
    if (!senses.stride.is_usable) return;
    if (!run_.is_vertex_due(kStereoVertexSpacing) &&
        turn_of(run_.fix().T_vertex_robot.mean) < kStereoVertexTurn) {
      return;
    }
    Submap submap = live_view(senses.stereo(), std::numeric_limits<std::size_t>::max());
    if (has_mount_) submap.heights = heights_.assessor().underfoot();
    run_.map().put_submap(run_.add_vertex(senses.observation.t), submap);
  }

 private:
  map::RunWriter& run_;
  HeightSurvey& heights_;
  bool has_mount_;  ///< Without one there is no telling where the ground is
};

/// Each vertex keeps the frame that was taken nearest to it, and the heights driven over.
class StereoExperienceRecorder final : public ExperienceRecorder {
 public:
  StereoExperienceRecorder(Map& map, const Run& run, int slots, HeightSurvey& heights)
      : graph_(map.graph()),
        writer_(map, run, slots > 0 ? slots : kUsualStereoExperiences),
        passes_(map),
        heights_(heights) {}

  void add(const Senses& senses, Locator& locator) override {
    const Fix fix = locator.stereo_localizer().belief().value_or(locator.tracking().fix());
    // A view that has not matched is the very one that the next repeat will need.
    const bool is_sure =
        locator.tracking().is_placed() && fix.T_vertex_robot.position_sigma() < kSureOfExperience;
    writer_.advance(senses.stride.motion);
    passes_.follow(senses.stride.motion.mean, is_sure ? &fix : nullptr);
    if (!is_sure || !senses.stride.is_usable) return;
    if (kept_ && kept_->vertex != fix.vertex) store(passes_.heights_left(heights_.assessor()));
    const double gap = length_of(fix.T_vertex_robot.mean) + turn_of(fix.T_vertex_robot.mean);
    if (kept_ && gap >= kept_->gap) return;
    map::unless_late([&] {
      kept_ = {fix.vertex, gap, senses.stereo(),
               locator.stereo_localizer().bag_at(fix.vertex, senses.stereo())};
      writer_.mark(fix, senses.observation.t);
    });
  }

  void conclude() override { store(passes_.heights_at_end(heights_.assessor())); }

 private:
  struct Kept {
    VertexId vertex = 0;
    double gap = 0;
    vision::StereoStep step;
    std::vector<std::uint8_t> words;
  };

  /// A full vertex gives up the experience most like the new one, and so keeps its nights and
  /// winters.
  void store(HeightPatch heights) {
    if (!kept_) return;
    Kept kept = std::move(*kept_);
    kept_.reset();
    const std::vector<ExperienceId> ids = graph_.experiences_at(kept.vertex);
    const auto likest = std::ranges::max_element(ids, {}, [&](ExperienceId id) {
      return vision::likeness(graph_.experiences().at(id).words, kept.words);
    });
    Submap view = live_view(kept.step, kMostLastingOfExperience);
    view.heights = std::move(heights);
    writer_.store(view, std::move(kept.words),
                  likest != ids.end() ? std::optional(likest->slot) : std::nullopt);
  }

  const PoseGraph& graph_;
  map::ExperienceWriter writer_;
  PassRecorder passes_;
  HeightSurvey& heights_;
  std::optional<Kept> kept_;
};

}  // namespace

std::unique_ptr<TeachRecorder> make_stereo_teach_recorder(map::RunWriter& run, const Robot& robot,
                                                          HeightSurvey& heights) {
  return std::make_unique<StereoTeachRecorder>(run, robot, heights);
}

std::unique_ptr<ExperienceRecorder> make_stereo_experience_recorder(Map& map, const Run& run,
                                                                    int slots,
                                                                    HeightSurvey& heights) {
  return std::make_unique<StereoExperienceRecorder>(map, run, slots, heights);
}

}  // namespace retrace::navigation

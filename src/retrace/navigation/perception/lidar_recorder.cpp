#include "retrace/lidar/mapping/grader.hpp"
#include "retrace/lidar/mapping/mapper.hpp"
#include "retrace/lidar/mapping/scan_memory.hpp"
#include "retrace/navigation/perception/pass_recorder.hpp"
#include "retrace/navigation/perception/recorder.hpp"

namespace retrace::navigation {
namespace {

constexpr int kUsualLidarExperiences = 3;

class LidarTeachRecorder final : public TeachRecorder {
 public:
  LidarTeachRecorder(map::RunWriter& run, map::Reader map, Sensor sensor, const Robot& robot,
                     const LidarOptions& options, HeightSurvey* heights)
      : mapper_(run, sensor, robot, options,
                [heights](const Pose3& T_vertex_robot) {
                  return heights != nullptr ? heights->assessor().underfoot(T_vertex_robot)
                                            : HeightPatch{};
                }),
        grader_(run, map, options) {}

  void add(const Senses& senses) override {
    mapper_.add(senses.lidar(), senses.observation.t);
    grader_.add(senses.lidar(), mapper_.first_incomplete());
  }
  void finish() override {
    mapper_.finish();
    grader_.finish();
  }

 private:
  lidar::Mapper mapper_;
  lidar::Grader grader_;
};

class LidarExperienceRecorder final : public ExperienceRecorder {
 public:
  LidarExperienceRecorder(Map& map, const Run& run, int slots, HeightSurvey* heights)
      : memory_({map, run, slots > 0 ? slots : kUsualLidarExperiences}),
        passes_(map),
        heights_(heights) {}

  void add(const Senses& senses, Locator& locator) override {
    const Tracking& tracking = locator.tracking();
    if (heights_ != nullptr) {
      passes_.follow(senses.stride.motion.mean, tracking.is_matched() ? &tracking.fix() : nullptr);
    }
    memory_.add(
        senses.lidar(), tracking, locator.lidar_localizer().fit(), senses.observation.t, [this] {
          return heights_ != nullptr ? passes_.heights_left(heights_->assessor()) : HeightPatch{};
        });
  }

  void conclude() override {
    memory_.conclude(heights_ != nullptr ? passes_.heights_at_end(heights_->assessor())
                                         : HeightPatch{});
  }

 private:
  lidar::ScanMemory memory_;
  PassRecorder passes_;
  HeightSurvey* heights_;
};

}  // namespace

std::unique_ptr<TeachRecorder> make_lidar_teach_recorder(map::RunWriter& run, map::Reader map,
                                                         Sensor sensor, const Robot& robot,
                                                         const LidarOptions& options,
                                                         HeightSurvey* heights) {
  return std::make_unique<LidarTeachRecorder>(run, map, sensor, robot, options, heights);
}

std::unique_ptr<ExperienceRecorder> make_lidar_experience_recorder(Map& map, const Run& run,
                                                                   int slots,
                                                                   HeightSurvey* heights) {
  return std::make_unique<LidarExperienceRecorder>(map, run, slots, heights);
}

}  // namespace retrace::navigation

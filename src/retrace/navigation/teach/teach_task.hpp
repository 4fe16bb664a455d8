#pragma once

#include <memory>
#include <optional>
#include <string>

#include "retrace/navigation/teach/merge_search.hpp"

namespace retrace::navigation {

/// Records a new way. On a map that has ways already, it first finds the robot beside one, and
/// branches from there.
class TeachTask {
 public:
  /// The site must outlive it. Throws InputError where the map cannot take this robot's teach.
  TeachTask(Site& site, const Goal& teach);

  Proposal step(const Senses& senses, Status& status, MissionState& state);

  bool has_begun() const { return run_ != nullptr; }
  /// The end of what has been recorded, once it has begun.
  Spot spot() const;
  Foothold foothold() const;
  void save_path() { run_->save_path(); }

  // These throw InputError, with the cause, and then change nothing.
  /// From now on, looks for a way to join.
  void seek_merge(const std::vector<Target>& near);
  void call_off_merge();
  /// Makes the verified merge, and ends the teach. Returns as `finish` does.
  std::optional<std::string> confirm_merge();

  /// Ends the teach, with the merge that its goal asked for if that is verified. Returns why the
  /// goal was not met, if it was not; what was taught is kept even so.
  std::optional<std::string> finish();
  /// Ends the teach, and takes it out of the network.
  void discard();

 private:
  std::optional<Command> await_start(const Senses& senses, Status& status, MissionState& state);
  std::optional<std::string> conclude(const std::optional<Whereabouts>& into,
                                      bool discards = false);

  Site& site_;
  bool merges_at_end_;
  bool replaces_;
  std::unique_ptr<map::RunWriter> run_;  ///< Both are null until it has begun
  std::unique_ptr<TeachRecorder> recorder_;
  std::unique_ptr<MergeSearch> merge_;  ///< Null until one is asked for
  std::string why_not_begun_ = "no scan showed enough to make a map from";
  double blind_distance_ = 0;
};

}  // namespace retrace::navigation

#pragma once

#include "retrace/navigation/task.hpp"

namespace retrace::navigation {

/// Records a new way. On a map that has ways already, it first finds the robot beside one, and
/// branches from there.
class TeachTask final : public Task {
 public:
  /// Throws InputError where the map cannot take this robot's teach.
  TeachTask(Site& site, const Goal& teach);

  Proposal step(const Moment& moment, bool is_paused, Status& status, MissionState& state) override;
  bool is_done() const override { return is_done_; }
  bool has_begun() const { return run_.has_value(); }
  /// The end of what has been recorded, once it has begun.
  Spot spot() const;

  // These throw InputError, with the cause, and then change nothing.
  /// From now on, looks for a way to join.
  void seek_merge(const std::vector<Target>& near);
  /// Makes the verified merge, and ends the teach.
  void confirm_merge();

  /// Ends the teach, with the merge that its goal asked for if that is verified. Returns why the
  /// goal was not met, if it was not; what was taught is kept even so.
  std::optional<std::string> finish();

 private:
  std::optional<Command> await_start(const Moment& moment, Status& status, MissionState& state);
  void look_for_merge(const Moment& moment);
  SearchScope merge_scope() const;
  VertexId first_recent_vertex() const;
  void judge_merge(const Whereabouts& candidate);
  void conclude(const std::optional<Whereabouts>& into);

  Site& site_;
  bool merges_at_end_;
  std::optional<map::RunWriter> run_;
  std::string why_not_begun_ = "no scan showed enough to make a map from";
  double blind_distance_ = 0;
  bool is_done_ = false;

  std::optional<MergeState> merge_;
  std::optional<Spot> merge_near_;
  double next_search_ = 0;
  int matches_in_a_row_ = 0;
};

}  // namespace retrace::navigation

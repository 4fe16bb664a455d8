#pragma once

#include "retrace/map/reader.hpp"
#include "retrace/map/submap_cache.hpp"
#include "retrace/map/tracking.hpp"
#include "retrace/vision/odometry.hpp"
#include "retrace/vision/selection.hpp"

namespace retrace::vision {

/// How many matches must agree on a place that is found with no prior.
std::size_t proof_of_place(const VisionOptions& options);
/// And of those that were sought about a prior, of which `beside` agree with the pose's decoys.
std::size_t needed_to_confirm(const Matcher& matcher, double beside, const VisionOptions& options);

/// Multi-experience localization: the landmarks of the teach and of the most alike later runs are
/// moved into the taught vertex's frame and matched together, so the pose is always relative to the
/// taught path. Lasting features are brought in where the quick ones no longer match well.
class StereoLocalizer {
 public:
  StereoLocalizer(map::Reader map, const VisionOptions& options, TrackingLimits limits)
      : map_(map), options_(options), tracking_(map.graph(), limits) {}

  /// Forgets the fix, and whatever it had read from the map.
  void restart(SearchScope scope);
  void step(const StereoStep& odometry);

  Tracking& tracking() { return tracking_; }
  /// How many matches agreed on the last fix.
  std::size_t inliers() const { return inliers_; }
  /// The fix from the nearest vertex. The tracking's may have been moved to another since the step.
  const std::optional<Fix>& belief() const { return belief_; }
  /// In the vertex's own vocabulary.
  std::vector<std::uint8_t> bag_at(VertexId vertex, const StereoStep& odometry);

 private:
  struct Sighted {
    Fix fix;
    std::size_t inliers = 0;
  };
  using Held = std::vector<std::shared_ptr<const std::vector<Landmark>>>;

  void carry_belief(const UncertainPose& motion);
  /// `held` keeps the landmarks alive.
  LandmarkView view_of(const ViewKey& key, const UncertainPose& T_map_vertex, Held& held);
  std::vector<ViewKey> views_at(VertexId vertex, std::size_t experiences) const;
  void select(const StereoStep& odometry, VertexId vertex);
  /// Matches view after view until enough agree. It has no inliers where they do not beat chance.
  PoseSolution match_near(const StereoFrame& frame, VertexId nearest,
                          const UncertainPose& expected);
  PoseSolution match_anywhere(const StereoFrame& frame, VertexId vertex);
  void track(const StereoStep& odometry, const Fix& prior);
  Sighted look_at(const StereoStep& odometry, VertexId vertex, bool by_lasting);
  bool is_at_likeliest(const StereoStep& odometry, bool by_lasting, std::size_t needed);
  void search(const StereoStep& odometry);
  void conclude_search(const StereoStep& odometry);

  map::Reader map_;
  VisionOptions options_;
  Tracking tracking_;
  SubmapCache<const std::vector<Landmark>, ViewKey> landmarks_{64};
  ExperienceSelector selector_;
  std::optional<VertexId> selected_at_;
  std::size_t inliers_ = 0;
  std::optional<Fix> belief_;

  std::vector<VertexId> unsearched_;
  bool searches_by_lasting_ = false;  ///< The quick features have found nothing
  std::vector<Sighted> sighted_;      ///< Kept up with the robot's motion
};

}  // namespace retrace::vision

#include "retrace/links/ros2/inputs/tf_buffer.hpp"

#include <algorithm>

#include "retrace/formats/io/rotation.hpp"

namespace retrace::ros2 {
namespace {

/// For rotations as close as those of one message and the next, as good as turning steadily.
Pose3 blend(const Pose3& from, const Pose3& to, double share) {
  const auto [shift, turn] = from.inverse() * to;
  const double part = std::copysign(share, turn.w);
  const double w = 1 - share + part * turn.w;
  const double length =
      std::sqrt(square(w) + square(part) * (square(turn.x) + square(turn.y) + square(turn.z)));
  const double scale = part / length;
  return from * Pose3{{share * shift.x, share * shift.y, share * shift.z},
                      {scale * turn.x, scale * turn.y, scale * turn.z, w / length}};
}

}  // namespace

void TfBuffer::add(const ros::Transform& transform, bool is_static) {
  constexpr double kKeptSeconds = 5;
  constexpr std::size_t kKeptSamples = 5000;
  tree_.add(transform, is_static);
  const ros::FrameTree::Link* link = tree_.link_above(transform.child_frame);
  const std::optional<Pose3> pose = formats::as_rigid(transform.T_frame_child);
  if (!pose || link == nullptr || link->is_static || link->parent != transform.header.frame) return;

  std::deque<Sample>& samples = moving_[transform.child_frame];
  const double t = transform.header.stamp;
  if (!samples.empty() && t < samples.back().t - 1) samples.clear();  // The clock was set back
  if (samples.empty() || t > samples.back().t) samples.push_back({t, *pose});
  while (samples.size() > kKeptSamples || samples.front().t < t - kKeptSeconds) samples.pop_front();
}

std::optional<TfBuffer::Found> TfBuffer::link_above(const std::string& child, double t) const {
  constexpr double kOldest = 0.5;
  const ros::FrameTree::Link& link = *tree_.link_above(child);
  if (link.is_static) return Found{link.T_parent_child, t};
  const std::deque<Sample>& samples = moving_.at(child);
  const auto later = std::partition_point(samples.begin(), samples.end(),
                                          [t](const Sample& sample) { return sample.t < t; });
  if (later == samples.end() || later == samples.begin()) {
    const Sample& nearest = later == samples.end() ? samples.back() : samples.front();
    if (std::abs(t - nearest.t) > kOldest) return std::nullopt;
    return Found{nearest.T_parent_child, std::min(t, nearest.t)};
  }
  const Sample& earlier = *(later - 1);
  const double share = (t - earlier.t) / (later->t - earlier.t);
  return Found{blend(earlier.T_parent_child, later->T_parent_child, share), t};
}

std::optional<TfBuffer::Found> TfBuffer::lookup(const std::string& a, const std::string& b,
                                                double t) const {
  const auto sides = tree_.branches(a, b);
  if (!sides) return std::nullopt;
  std::array<Pose3, 2> in_common;
  double known_until = t;
  for (std::size_t side = 0; side < in_common.size(); ++side) {
    for (const std::string& frame : (*sides)[side]) {
      const std::optional<Found> link = link_above(frame, t);
      if (!link) return std::nullopt;
      in_common[side] = link->T_a_b * in_common[side];
      known_until = std::min(known_until, link->known_until);
    }
  }
  return Found{in_common[0].inverse() * in_common[1], known_until};
}

}  // namespace retrace::ros2

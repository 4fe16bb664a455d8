#include "retrace/formats/ros/frame_tree.hpp"

#include <algorithm>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/io/rotation.hpp"

namespace retrace::ros {
namespace {

bool differ(const Pose3& a, const Pose3& b) {
  constexpr double kMetres = 2e-3;
  constexpr double kRadians = 2e-3;
  const auto [shift, turn] = a.inverse() * b;
  return std::hypot(shift.x, shift.y, shift.z) > kMetres ||
         2 * std::hypot(turn.x, turn.y, turn.z) > kRadians;
}

}  // namespace

void FrameTree::add(const Transform& transform, bool is_static) {
  const std::optional<Pose3> pose = formats::as_rigid(transform.T_frame_child);
  if (!pose || links_.size() > limits::kBagTopics) return;
  const Link given{
      .parent = transform.header.frame, .T_parent_child = *pose, .is_static = is_static};
  Link& link = links_.try_emplace(transform.child_frame, given).first->second;
  const bool changes =
      link.changes || link.parent != given.parent || differ(link.T_parent_child, *pose);
  if (is_static) link = given;
  link.changes = changes;
}

bool FrameTree::has(const std::string& frame) const {
  return std::any_of(links_.begin(), links_.end(), [&frame](const auto& entry) {
    return entry.first == frame || entry.second.parent == frame;
  });
}

const FrameTree::Link* FrameTree::link_above(const std::string& child) const {
  const auto found = links_.find(child);
  return found == links_.end() ? nullptr : &found->second;
}

// The bound on depth also ends a loop.
std::vector<std::string> FrameTree::lineage(const std::string& frame) const {
  std::vector<std::string> frames{frame};
  while (std::ssize(frames) < limits::kNesting && links_.contains(frames.back())) {
    frames.push_back(links_.at(frames.back()).parent);
  }
  return frames;
}

std::optional<std::array<std::vector<std::string>, 2>> FrameTree::branches(
    const std::string& a, const std::string& b) const {
  std::vector<std::string> above_a = lineage(a);
  std::vector<std::string> above_b = lineage(b);
  const auto common =
      std::find_first_of(above_a.begin(), above_a.end(), above_b.begin(), above_b.end());
  if (common == above_a.end()) return std::nullopt;
  above_b.erase(std::find(above_b.begin(), above_b.end(), *common), above_b.end());
  above_a.erase(common, above_a.end());
  return std::array{std::move(above_a), std::move(above_b)};
}

std::optional<FrameTree::Relation> FrameTree::relate(const std::string& a,
                                                     const std::string& b) const {
  const auto sides = branches(a, b);
  if (!sides) return std::nullopt;

  Relation relation;
  const auto pose_in_common = [&](const std::vector<std::string>& frames) {
    Pose3 pose;
    for (const std::string& frame : frames) {
      const Link& link = links_.at(frame);
      pose = link.T_parent_child * pose;
      if (!link.changes) continue;
      relation.doubts.push_back(formats::printable(
          link.is_static
              ? fmt::format("the static transforms to {} differ; the last is used", frame)
              : fmt::format("{} moves against {} on tf; its first pose is used", frame,
                            link.parent)));
    }
    return pose;
  };
  const Pose3 T_common_a = pose_in_common(sides->front());
  relation.T_a_b = T_common_a.inverse() * pose_in_common(sides->back());
  return relation;
}

}  // namespace retrace::ros

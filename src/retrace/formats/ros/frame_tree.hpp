#pragma once

#include <map>
#include <string>
#include <vector>

#include "retrace/formats/ros/messages.hpp"

namespace retrace::ros {

/// How a robot's frames are fixed to each other, from tf and tf_static.
class FrameTree {
 public:
  struct Link {
    std::string parent;
    Pose3 T_parent_child;  ///< The last static value, or else the first on tf
    bool is_static = false;
    bool changes = false;
  };

  struct Relation {
    Pose3 T_a_b;
    std::vector<std::string> doubts;  ///< A line for each link on the way that changes
  };

  /// Passes over a transform that is not a finite, rigid one.
  void add(const Transform& transform, bool is_static);

  bool has(const std::string& frame) const;
  const Link* link_above(const std::string& child) const;
  /// Nothing where the frames are not connected.
  std::optional<Relation> relate(const std::string& a, const std::string& b) const;
  /// The frames below the nearest common ancestor, from `a` and from `b` upwards.
  std::optional<std::array<std::vector<std::string>, 2>> branches(const std::string& a,
                                                                  const std::string& b) const;
  /// The frame and its ancestors.
  std::vector<std::string> lineage(const std::string& frame) const;

 private:
  std::map<std::string, Link> links_;  ///< By their child
};

}  // namespace retrace::ros

#pragma once

#include <vector>

#include "retrace/map/pose_graph.hpp"
#include "retrace/map/submap.hpp"

namespace retrace {

/// A pose graph, and each vertex's bulky data, which is fetched only when the robot is near.
class Map {
 public:
  virtual ~Map() = default;

  const PoseGraph& graph() const { return graph_; }
  PoseGraph& graph() { return graph_; }

  /// The poses driven from this vertex up to the next, in its frame, the vertex's own included.
  /// Both throw InputError where the data is missing or damaged.
  virtual std::vector<Pose3> path(VertexId vertex) const = 0;
  virtual Submap submap(VertexId vertex) const = 0;

  /// Both replace what the vertex had.
  virtual void put_path(VertexId vertex, const std::vector<Pose3>& path) = 0;
  virtual void put_submap(VertexId vertex, const Submap& submap) = 0;

  /// Makes every change so far last, all or none. Throws JobError where it cannot.
  virtual void commit() = 0;
  /// The same, but it may be put off where such calls come far faster than real time.
  virtual void checkpoint() { commit(); }

 private:
  PoseGraph graph_;
};

/// A map that lasts as long as the object.
class MemoryMap final : public Map {
 public:
  std::vector<Pose3> path(VertexId vertex) const override;
  Submap submap(VertexId vertex) const override;
  void put_path(VertexId vertex, const std::vector<Pose3>& path) override;
  void put_submap(VertexId vertex, const Submap& submap) override;
  void commit() override {}

 private:
  std::vector<std::vector<Pose3>> paths_;
  std::vector<Submap> submaps_;
};

}  // namespace retrace

#pragma once

#include <map>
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
  /// All three throw InputError where the data is missing or damaged.
  virtual std::vector<Pose3> path(VertexId vertex) const = 0;
  virtual Submap submap(VertexId vertex) const = 0;
  /// In the experience's own frame.
  virtual Submap experience_submap(ExperienceId id) const = 0;

  /// One way that a vertex's place has looked, in the vertex's frame: as taught, or in a slot.
  Submap view(VertexId vertex, std::optional<std::uint8_t> slot) const;

  /// Each replaces what was there.
  void put_path(VertexId vertex, const std::vector<Pose3>& path);
  virtual void put_submap(VertexId vertex, const Submap& submap) = 0;
  void put_experience(ExperienceId id, const Experience& experience, const Submap& submap);
  void drop_experience(ExperienceId id);

  /// Makes every change so far last, all or none. Throws JobError where it cannot, and may then be
  /// tried again.
  virtual void commit() = 0;
  /// The same, but it may be put off where such calls come far faster than real time.
  virtual void checkpoint() { commit(); }

 private:
  virtual void store_path(VertexId vertex, const std::vector<Pose3>& path) = 0;
  /// Null removes it.
  virtual void store_experience_submap(ExperienceId id, const Submap* submap) = 0;

  PoseGraph graph_;
};

/// A map that lasts as long as the object.
class MemoryMap final : public Map {
 public:
  std::vector<Pose3> path(VertexId vertex) const override;
  Submap submap(VertexId vertex) const override;
  Submap experience_submap(ExperienceId id) const override { return experiences_.at(id); }
  void put_submap(VertexId vertex, const Submap& submap) override;
  void commit() override {}

 private:
  void store_path(VertexId vertex, const std::vector<Pose3>& path) override;
  void store_experience_submap(ExperienceId id, const Submap* submap) override;

  std::vector<std::vector<Pose3>> paths_;
  std::vector<Submap> submaps_;
  std::map<ExperienceId, Submap> experiences_;
};

}  // namespace retrace

#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "retrace/map/pose_graph.hpp"
#include "retrace/map/submap.hpp"

namespace retrace {

/// A vertex's taught submap, or with a slot one of its experiences.
struct ViewId {
  VertexId vertex = 0;
  std::optional<std::uint8_t> slot;

  friend auto operator<=>(const ViewId&, const ViewId&) = default;
};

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
  /// The same, but it need not wait until that is done; `write_fault` then tells of a failure.
  virtual void checkpoint() { commit(); }
  /// Why checkpoints do not reach the disk; empty while they do. With `may_wait`, a disk that is
  /// merely behind is waited for.
  virtual std::string write_fault(bool /*may_wait*/) { return {}; }

  // For a map whose reads can take time. One live navigator at a time may use these.

  /// Gets ready for a live drive: from then on `path` never waits.
  virtual void go_live() const {}
  /// Says which submaps will soon be wanted, the most urgent first.
  virtual void read_ahead(std::span<const ViewId> /*views*/) const {}
  /// Whether a submap can be had at once. It may wait for `patience` seconds, and reduces that by
  /// what it took. One that is not at hand is fetched meanwhile.
  virtual bool is_at_hand(ViewId /*view*/, double& /*patience*/) const { return true; }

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

#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <unordered_map>

#include "retrace/map/map.hpp"
#include "retrace/store/read_ahead.hpp"
#include "retrace/store/write_queue.hpp"

namespace retrace::store {

/// A map in a file. Its graph is in memory, its changes go through a queue, and once it is live its
/// paths are in memory too and its submaps are read ahead.
class StoredMap final : public Map {
 public:
  /// Without a claim the file is only read.
  StoredMap(const std::filesystem::path& path, std::unique_ptr<Claim> claim);

  std::vector<Pose3> path(VertexId vertex) const override;
  Submap submap(VertexId vertex) const override;
  Submap experience_submap(ExperienceId id) const override;
  void put_submap(VertexId vertex, const Submap& submap) override;

  void commit() override;
  void checkpoint() override;
  std::string write_fault(bool may_wait) override { return writes_.fault(may_wait); }

  void go_live() const override;
  void read_ahead(std::span<const ViewId> views) const override;
  bool is_at_hand(ViewId view, double& patience) const override;

  /// Restores the file to the graph that it was opened with. The map is of no use afterwards.
  void take_back(const PoseGraph& before);

 private:
  void store_path(VertexId vertex, const std::vector<Pose3>& path) override;
  void store_experience_submap(ExperienceId id, const Submap* submap) override;

  void read_graph();
  void put_graph();
  void put_markings(const PoseGraph& source);
  /// These wait for the disk.
  Record load(Row row) const;
  StoredView load(ViewId view) const;
  StoredView fetch(ViewId view) const;

  Tables tables_;
  mutable WriteQueue writes_{tables_};
  // How much of the graph has been put in the queue.
  std::size_t saved_runs_ = 0;
  std::size_t saved_vertices_ = 0;
  std::size_t saved_edges_ = 0;
  std::string saved_labels_;
  std::uint64_t saved_markings_ = 0;
  std::map<RunId, SensorCalibration> saved_calibrations_;
  std::map<RunId, Footprint> saved_bodies_;

  // Both are empty until the map goes live.
  mutable std::unordered_map<VertexId, Record> paths_;
  mutable std::unique_ptr<ReadAhead> views_;
};

}  // namespace retrace::store

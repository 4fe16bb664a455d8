#pragma once

#include <filesystem>

#include "retrace/core/command.hpp"
#include "retrace/navigation/status.hpp"
#include "retrace/report/output_file.hpp"

namespace retrace::report {

/// Streams trajectory.csv and trajectory.tum into a folder.
class TrajectoryWriter {
 public:
  explicit TrajectoryWriter(const std::filesystem::path& folder, Backlog backlog = Backlog::waits);

  /// One row, for a step that had a scan.
  void add(const Status& status, const Command& command);
  void commit();

 private:
  OutputFile csv_;
  OutputFile tum_;
  std::size_t frame_ = 0;
};

}  // namespace retrace::report

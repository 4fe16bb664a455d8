#pragma once

#include <filesystem>
#include <vector>

#include "retrace/core/pose2.hpp"

namespace retrace::console {

/// The robots of other simulators in the same world. Each keeps its outline in a file of one
/// folder.
class Neighbours {
 public:
  using Outline = std::vector<Vec2>;

  /// Throws InputError where the folder cannot be made.
  explicit Neighbours(std::filesystem::path folder);
  Neighbours(const Neighbours&) = delete;
  Neighbours& operator=(const Neighbours&) = delete;
  ~Neighbours();

  /// Says where this robot is, and returns the others. One that has been killed soon vanishes.
  std::vector<Outline> meet(const Outline& own) const;

 private:
  std::filesystem::path folder_;
  std::filesystem::path own_file_;
};

}  // namespace retrace::console

#pragma once

#include <filesystem>

#include "retrace/core/stereo.hpp"

namespace retrace::formats {

/// The pairs of a folder in KITTI's layout, where `depth` may stand for the right images. All throw
/// InputError, naming the file.
class StereoFolder {
 public:
  static bool is_one(const std::filesystem::path& folder);

  explicit StereoFolder(const std::filesystem::path& folder);

  std::size_t size() const { return left_.size(); }
  StereoPair read(std::size_t index) const;

 private:
  StereoCamera camera_;
  std::vector<std::filesystem::path> left_;
  std::vector<std::filesystem::path> right_;
  bool has_depth_ = false;  ///< In place of the right images
};

}  // namespace retrace::formats

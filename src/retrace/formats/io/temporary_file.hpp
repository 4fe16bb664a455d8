#pragma once

#include <filesystem>
#include <string_view>

namespace retrace::formats {

/// A new file in the system's temporary folder, which is removed with this object.
/// Throws JobError.
class TemporaryFile {
 public:
  TemporaryFile();
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  const std::filesystem::path& path() const { return path_; }
  void append(std::string_view bytes);

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
};

}  // namespace retrace::formats

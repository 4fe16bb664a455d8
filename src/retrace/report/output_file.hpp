#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include "retrace/report/write_behind.hpp"

namespace retrace::report {

/// A file that is written under a temporary name, so that a job which fails leaves an earlier
/// result as it was.
class OutputFile {
 public:
  /// Creates the folders on the way. Throws InputError where the path cannot be written.
  explicit OutputFile(std::filesystem::path path, Backlog backlog = Backlog::waits);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Never throws, since a full or slow disk must not end a drive: `commit` reports it.
  void write(std::string_view text);
  /// Gives the file its name. Throws JobError where anything could not be written.
  void commit();

 private:
  std::filesystem::path path_;
  std::filesystem::path partial_;
  std::unique_ptr<WriteBehind> file_;
};

void write_file(const std::filesystem::path& path, std::string_view text);

}  // namespace retrace::report

#pragma once

#include <filesystem>

#include "retrace/core/error.hpp"

namespace retrace::store {

/// Another process is writing the map.
class ClaimedError : public InputError {
 public:
  using InputError::InputError;
};

/// The sole right to write a map. A new one is written under another name until it is published,
/// so that whatever bears the map's name can be opened.
class Claim {
 public:
  /// Throws InputError where another process has the right, or the file cannot be written.
  explicit Claim(const std::filesystem::path& path);
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim();

  bool is_draft() const { return file_ != target_; }
  /// The file to write now.
  const std::filesystem::path& file() const { return file_; }
  /// Gives the draft, which must be closed, the map's name. Throws JobError where it cannot.
  void publish();

 private:
  void lock();
  [[noreturn]] void refuse(const std::string& cause) const;

  std::filesystem::path name_;    ///< As the user gave it
  std::filesystem::path target_;  ///< With links followed
  std::filesystem::path file_;
  int descriptor_ = -1;
};

}  // namespace retrace::store

#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "retrace/core/error.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace retrace::store {

/// Another connection holds the file for now.
class LockedError : public InputError {
 public:
  using InputError::InputError;
};

/// The first bytes of a file; empty where it has fewer. Closing a file that was opened in any other
/// way would release the locks of this process's connections to it.
std::string file_header(const std::filesystem::path& path, std::size_t size);

/// An SQLite connection whose errors name the file: InputError where the file is at fault, and
/// JobError where the disk is.
class Database {
 public:
  static constexpr std::chrono::milliseconds kUsualPatience{2000};

  /// The file must exist. Where a killed writer left a journal that cannot be played back in
  /// place, as on read-only media, this reads a recovered copy.
  explicit Database(std::filesystem::path path);

  class Statement {
   public:
    Statement(const Database& database, const char* sql);

    /// Each fills the next parameter. The bytes must outlive the statement.
    Statement& integer(std::int64_t value);
    Statement& blob(std::string_view bytes);
    /// Runs up to the next row; false when there is none.
    bool next();

    std::int64_t integer_at(int column) const;
    std::string_view blob_at(int column) const;

   private:
    const Database& database_;
    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
    int bound_ = 0;
  };

  Statement prepare(const char* sql) const { return {*this, sql}; }
  void execute(const std::string& sql) const;
  /// For how long a lock is waited for before LockedError; 2 s unless this says otherwise.
  void set_patience(std::chrono::milliseconds patience) const;
  /// Ends the open transaction, if there is one.
  void roll_back() const noexcept;
  /// The first column of the first row.
  std::int64_t integer(const char* sql) const;
  const std::filesystem::path& path() const { return path_; }

 private:
  void open(const std::string& name, int flags);
  bool needs_recovery_elsewhere(const std::filesystem::path& file) const;
  void open_recovered_copy(const std::filesystem::path& file);
  void check(int status) const;

  std::filesystem::path path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace retrace::store

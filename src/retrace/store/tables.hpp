#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <optional>

#include "retrace/core/error.hpp"
#include "retrace/store/claim.hpp"
#include "retrace/store/database.hpp"

namespace retrace::store {

/// A file that is sound, but not for this program.
class NewerMapError : public InputError {
 public:
  using InputError::InputError;
};

enum class MapTable {
  runs,
  vertices,
  edges,
  ways,
  labels,
  paths,
  submaps,
  experiences,
  views,
  calibrations,
  notes,
  markings,
  bodies
};

using Row = std::pair<MapTable, std::int64_t>;
/// Null for a record that is missing, or is to be removed.
using Record = std::shared_ptr<const std::string>;
using Changes = std::map<Row, Record>;

/// The tables of a map file, each of numbered records. Everything here waits for the disk. Any
/// thread may read while one writes, and neither holds up the other.
class Tables {
 public:
  /// Without a claim the file is only read. Throws InputError for one of a newer version.
  Tables(std::filesystem::path path, std::unique_ptr<Claim> claim);
  Tables(const Tables&) = delete;
  Tables& operator=(const Tables&) = delete;
  ~Tables();

  /// False for a new map before its first `write`.
  bool exists() const { return exists_; }
  bool is_writable() const { return claim_ != nullptr; }

  Record read(Row row) const;
  using Visitor = std::function<void(std::int64_t id, std::string_view record)>;
  /// Puts the file and the record before the cause of any InputError from `visit`.
  void read_all(MapTable table, const Visitor& visit) const;
  /// The same for one record that has been read, which is refused if it is missing.
  void decode(Row row, const Record& record, const Visitor& visit) const;
  /// Lets `action` read one state of the file, whatever another process commits meanwhile.
  void read_together(const std::function<void()>& action) const;

  /// All or none. Throws LockedError once `patience` has passed, and JobError for the rest.
  void write(const Changes& changes, std::chrono::milliseconds patience);
  /// From now until it is closed, the file has a write-ahead log, so that no reader can hold up a
  /// write. Nothing happens where that cannot be had yet.
  void share_with_readers(std::chrono::milliseconds patience);
  /// Nothing may be read or written afterwards.
  void remove_file();

 private:
  const Database& reader() const;
  const Database& writer();
  void name_damage(Row row, const std::function<void()>& action) const;

  std::filesystem::path path_;
  std::unique_ptr<Claim> claim_;  // Before the connections, so that it outlives them
  std::atomic<bool> exists_;
  mutable std::recursive_mutex reading_;
  mutable std::unique_ptr<Database> reader_;
  std::unique_ptr<Database> writer_;
  bool is_shared_ = false;
};

}  // namespace retrace::store

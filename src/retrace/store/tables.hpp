#pragma once

#include <cstdint>
#include <functional>
#include <map>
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

enum class MapTable { runs, vertices, edges, ways, labels, paths, submaps, experiences, views };

/// The tables of a map file, each of numbered blobs. Changes wait in memory for `commit`, so that
/// the file is locked only for that moment, and a commit that fails can be tried again.
class Tables {
 public:
  /// Without a claim the file is only read. Throws InputError for one of a newer version.
  Tables(std::filesystem::path path, std::unique_ptr<Claim> claim);

  /// Each puts the file and the record before the cause of any InputError.
  using Reader = std::function<void(std::int64_t id, std::string_view blob)>;
  void read(MapTable table, std::int64_t id, const Reader& reader) const;
  void read_all(MapTable table, const Reader& reader) const;
  /// Lets `action` read one state of the file, whatever another process commits meanwhile.
  void read_together(const std::function<void()>& action) const;

  /// Nothing removes the record.
  void put(MapTable table, std::int64_t id, std::optional<std::string> blob);
  /// Throws JobError, and leaves the file as it was, where it cannot.
  void commit();
  void drop_pending() { pending_.clear(); }
  /// Nothing may be read or written afterwards.
  void remove_file();

  /// Null for a new map before its first commit.
  const Database* database() const { return database_.get(); }

 private:
  void write_pending(const Database& database, const std::string& preamble) const;
  void decode(MapTable table, std::int64_t id, const std::function<void()>& action) const;

  std::filesystem::path path_;
  std::unique_ptr<Claim> claim_;  // Before the connection, so that it outlives it
  std::unique_ptr<Database> database_;
  std::map<std::pair<MapTable, std::int64_t>, std::optional<std::string>> pending_;
};

}  // namespace retrace::store

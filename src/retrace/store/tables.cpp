#include "retrace/store/tables.hpp"

#include <fmt/core.h>

#include <array>
#include <optional>

#include "retrace/core/error.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::store {
namespace {

constexpr int kApplicationId = 0x52545243;  // "RTRC", as SQLite's big-endian integer

struct TableName {
  const char* table;
  const char* record;
};
constexpr std::array<TableName, 13> kTableNames{{{"runs", "run"},
                                                 {"vertices", "vertex"},
                                                 {"edges", "edge"},
                                                 {"ways", "way"},
                                                 {"labels", "list of places"},
                                                 {"paths", "path"},
                                                 {"submaps", "submap"},
                                                 {"experiences", "experience"},
                                                 {"experience_submaps", "experience submap"},
                                                 {"calibrations", "calibration"},
                                                 {"notes", "note on vertex"},
                                                 {"markings", "list of rules and routes"},
                                                 {"bodies", "outline of the robot of run"}}};

const TableName& names_of(MapTable table) {
  return kTableNames.at(static_cast<std::size_t>(table));
}

std::string creation_of(const TableName& name) {
  return fmt::format("CREATE TABLE IF NOT EXISTS {} (id INTEGER PRIMARY KEY, data BLOB NOT NULL);",
                     name.table);
}

/// The maps of release 0.1 lack these tables.
bool is_optional(MapTable table) { return table >= MapTable::calibrations; }

std::string schema() {
  std::string sql = fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {};",
                                kApplicationId, kMapFormatVersion);
  for (const TableName& name : kTableNames) sql += creation_of(name);
  return sql;
}

/// Whatever has not been committed when it ends is undone.
class Transaction {
 public:
  Transaction(const Database& database, const char* begin) : database_(database) {
    database.execute(begin);
  }
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction() { database_.roll_back(); }

 private:
  const Database& database_;
};

void write_changes(const Database& database, const std::string& preamble, const Changes& changes) {
  const Transaction transaction(database, "BEGIN IMMEDIATE");
  database.execute(preamble);
  for (const auto& [row, record] : changes) {
    if (is_optional(row.first)) database.execute(creation_of(names_of(row.first)));
    // The whole migration from version 1, whose readers would drive through closed ways. It is
    // part of the transaction, so a kill leaves the file of one version or the other.
    if (row.first == MapTable::markings && record)
      database.execute(fmt::format("PRAGMA user_version = {}", kMapFormatVersion));
    const char* table = names_of(row.first).table;
    const std::string sql = record ? fmt::format("REPLACE INTO {} VALUES (?, ?)", table)
                                   : fmt::format("DELETE FROM {} WHERE id = ?", table);
    Database::Statement statement = database.prepare(sql.c_str());
    statement.integer(row.second);
    if (record) statement.blob(*record);
    statement.next();
  }
  database.execute("COMMIT");
}

// A commit may end by removing its journal, and only EXTRA makes that outlast a power cut.
constexpr const char* kDurably = "PRAGMA synchronous = EXTRA";

}  // namespace

Tables::Tables(std::filesystem::path path, std::unique_ptr<Claim> claim)
    : path_(std::move(path)), claim_(std::move(claim)), exists_(!claim_ || !claim_->is_draft()) {
  if (!exists_) return;
  const std::int64_t version = reader().integer("PRAGMA user_version");
  if (version <= kMapFormatVersion) return;
  throw NewerMapError(fmt::format("{}: the map has format version {}; this Retrace reads up to {}",
                                  path_.string(), version, kMapFormatVersion));
}

// At rest a map is one file, which can be copied and read from a protected folder.
Tables::~Tables() {
  reader_.reset();
  if (!writer_) return;
  try {
    writer_->set_patience({});
    writer_->execute("PRAGMA journal_mode = DELETE");
  } catch (const std::runtime_error&) {
    return;  // A reader still has it open. The log is as sound, and the next writer ends it
  }
}

const Database& Tables::reader() const {
  if (!reader_) {
    auto opened = std::make_unique<Database>(path_);
    opened->execute("PRAGMA query_only = ON");
    reader_ = std::move(opened);
  }
  return *reader_;
}

const Database& Tables::writer() {
  if (!writer_) writer_ = std::make_unique<Database>(path_);
  return *writer_;
}

void Tables::name_damage(Row row, const std::function<void()>& action) const {
  try {
    action();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {} {} is damaged: {}", path_.string(),
                                 names_of(row.first).record, row.second, error.what()));
  }
}

void Tables::decode(Row row, const Record& record, const Visitor& visit) const {
  name_damage(row, [&] {
    if (!record) throw InputError("it is missing");
    visit(row.second, *record);
  });
}

Record Tables::read(Row row) const {
  if (!exists_) return nullptr;
  const std::scoped_lock lock(reading_);
  const std::string sql =
      fmt::format("SELECT data FROM {} WHERE id = ?", names_of(row.first).table);
  Database::Statement query = reader().prepare(sql.c_str());
  if (!query.integer(row.second).next()) return nullptr;
  return std::make_shared<const std::string>(query.blob_at(0));
}

void Tables::read_all(MapTable table, const Visitor& visit) const {
  if (!exists_) return;
  const std::scoped_lock lock(reading_);
  const std::string count =
      fmt::format("SELECT count(*) FROM sqlite_master WHERE name = '{}'", names_of(table).table);
  if (is_optional(table) && reader().integer(count.c_str()) == 0) return;
  const std::string sql = fmt::format("SELECT id, data FROM {} ORDER BY id", names_of(table).table);
  Database::Statement row = reader().prepare(sql.c_str());
  while (row.next()) {
    name_damage({table, row.integer_at(0)}, [&] { visit(row.integer_at(0), row.blob_at(1)); });
  }
}

void Tables::read_together(const std::function<void()>& action) const {
  const std::scoped_lock lock(reading_);
  std::optional<Transaction> transaction;
  if (exists_) transaction.emplace(reader(), "BEGIN");
  action();
}

void Tables::write(const Changes& changes, std::chrono::milliseconds patience) {
  try {
    if (exists_) {
      writer().set_patience(patience);
      writer().execute(kDurably);
      return write_changes(writer(), "", changes);
    }
    {
      const Database draft(claim_->file());
      draft.execute(kDurably);
      write_changes(draft, schema(), changes);
    }
    claim_->publish();
    exists_ = true;
  } catch (const LockedError&) {
    throw;
  } catch (const InputError& error) {
    throw JobError(error.what());  // A missing journal is no fault of the input's
  }
}

void Tables::share_with_readers(std::chrono::milliseconds patience) {
  if (is_shared_ || !exists_) return;
  try {
    writer().set_patience(patience);
    // Each commit is copied into the map's own file as soon as its readers allow. The last
    // statement opens the log, which keeps a reader that leaves from removing it.
    writer().execute(
        "PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 1;"
        "PRAGMA journal_size_limit = 4000000; PRAGMA user_version");
    is_shared_ = true;
  } catch (const std::runtime_error&) {
    return;  // Writing works without it, and says what is wrong if it does not
  }
}

void Tables::remove_file() {
  const std::scoped_lock lock(reading_);
  exists_ = false;
  reader_.reset();
  writer_.reset();
  std::error_code ignored;
  std::filesystem::remove(claim_->file(), ignored);
}

}  // namespace retrace::store

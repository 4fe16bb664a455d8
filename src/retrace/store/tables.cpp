#include "retrace/store/tables.hpp"

#include <fmt/core.h>

#include <array>

#include "retrace/core/error.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::store {
namespace {

constexpr int kApplicationId = 0x52545243;  // "RTRC", as SQLite's big-endian integer

struct TableName {
  const char* table;
  const char* record;
};
constexpr std::array<TableName, 9> kTableNames{{{"runs", "run"},
                                                {"vertices", "vertex"},
                                                {"edges", "edge"},
                                                {"ways", "way"},
                                                {"labels", "list of places"},
                                                {"paths", "path"},
                                                {"submaps", "submap"},
                                                {"experiences", "experience"},
                                                {"experience_submaps", "experience submap"}}};

const TableName& names_of(MapTable table) {
  return kTableNames.at(static_cast<std::size_t>(table));
}

std::string schema() {
  std::string sql = fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {};",
                                kApplicationId, kMapFormatVersion);
  for (const TableName& name : kTableNames) {
    sql += fmt::format("CREATE TABLE {} (id INTEGER PRIMARY KEY, data BLOB NOT NULL);", name.table);
  }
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

}  // namespace

Tables::Tables(std::filesystem::path path, std::unique_ptr<Claim> claim)
    : path_(std::move(path)), claim_(std::move(claim)) {
  if (claim_ && claim_->is_draft()) return;
  database_ = std::make_unique<Database>(path_);
  if (!claim_) database_->execute("PRAGMA query_only = ON");
  const std::int64_t version = database_->integer("PRAGMA user_version");
  if (version <= kMapFormatVersion) return;
  throw NewerMapError(fmt::format("{}: the map has format version {}; this Retrace reads up to {}",
                                  path_.string(), version, kMapFormatVersion));
}

void Tables::decode(MapTable table, std::int64_t id, const std::function<void()>& action) const {
  try {
    action();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {} {} is damaged: {}", path_.string(), names_of(table).record,
                                 id, error.what()));
  }
}

void Tables::read(MapTable table, std::int64_t id, const Reader& reader) const {
  std::optional<std::string> blob;
  if (const auto unsaved = pending_.find({table, id}); unsaved != pending_.end()) {
    blob = unsaved->second;
  } else if (database_) {
    const std::string sql = fmt::format("SELECT data FROM {} WHERE id = ?", names_of(table).table);
    Database::Statement query = database_->prepare(sql.c_str());
    if (query.integer(id).next()) blob = query.blob_at(0);
  }
  decode(table, id, [&] {
    if (!blob) throw InputError("it is missing");
    reader(id, *blob);
  });
}

void Tables::read_all(MapTable table, const Reader& reader) const {
  if (!database_) return;
  const std::string sql = fmt::format("SELECT id, data FROM {} ORDER BY id", names_of(table).table);
  Database::Statement row = database_->prepare(sql.c_str());
  while (row.next()) {
    decode(table, row.integer_at(0), [&] { reader(row.integer_at(0), row.blob_at(1)); });
  }
}

void Tables::read_together(const std::function<void()>& action) const {
  std::optional<Transaction> transaction;
  if (database_) transaction.emplace(*database_, "BEGIN");
  action();
}

void Tables::put(MapTable table, std::int64_t id, std::optional<std::string> blob) {
  pending_[{table, id}] = std::move(blob);
}

void Tables::write_pending(const Database& database, const std::string& preamble) const {
  // A commit ends by removing its journal, and only EXTRA makes that outlast a power cut.
  database.execute("PRAGMA synchronous = EXTRA");
  const Transaction transaction(database, "BEGIN IMMEDIATE");
  database.execute(preamble);
  for (const auto& [key, blob] : pending_) {
    const char* table = names_of(key.first).table;
    const std::string sql = blob ? fmt::format("REPLACE INTO {} VALUES (?, ?)", table)
                                 : fmt::format("DELETE FROM {} WHERE id = ?", table);
    Database::Statement statement = database.prepare(sql.c_str());
    statement.integer(key.second);
    if (blob) statement.blob(*blob);
    statement.next();
  }
  database.execute("COMMIT");
}

void Tables::remove_file() {
  database_.reset();
  std::error_code ignored;
  std::filesystem::remove(claim_->file(), ignored);
}

void Tables::commit() {
  if (pending_.empty()) return;
  try {
    if (claim_->is_draft()) {
      write_pending(Database(claim_->file()), schema());
      claim_->publish();
      database_ = std::make_unique<Database>(path_);
    } else {
      if (!database_) database_ = std::make_unique<Database>(path_);
      write_pending(*database_, "");
    }
  } catch (const InputError& error) {
    throw JobError(error.what());  // A lock or a missing journal is no fault of the input's
  }
  pending_.clear();
}

}  // namespace retrace::store

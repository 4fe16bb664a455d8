#include <sqlite3.h>

#include "retrace/formats/bags/bag_part.hpp"
#include "retrace/formats/bags/sqlite_salvage.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {
namespace {

/// Opened as immutable, a bag is left untouched and can lie in a read-only folder. That would hide
/// a write-ahead log, though, which after a power loss holds the last messages.
std::string uri_of_bag(const std::filesystem::path& path) {
  std::string uri = "file:";
  for (const char letter : std::filesystem::absolute(path).lexically_normal().string()) {
    const bool is_special = letter == '%' || letter == '?' || letter == '#';
    uri += is_special ? fmt::format("%{:02x}", static_cast<int>(letter)) : std::string(1, letter);
  }
  std::error_code absent;
  const bool has_log = std::filesystem::file_size(path.native() + "-wal", absent) > 0 && !absent;
  return has_log ? uri : uri + "?immutable=1";
}

class SqliteReader final : public BagPart {
 public:
  SqliteReader(const std::filesystem::path& path, const std::optional<std::string>& only_topic)
      : path_(path) {
    sqlite3* database = nullptr;
    const int status = sqlite3_open_v2(uri_of_bag(path).c_str(), &database,
                                       SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    database_.reset(database);
    if (status != SQLITE_OK) fail();
    sqlite3_limit(database, SQLITE_LIMIT_LENGTH, static_cast<int>(limits::kBlockBytes));
    // A view could run for ever. A writable schema makes SQLite accept a file that was cut short.
    sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
    sqlite3_db_config(database, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);

    std::string wanted_ids;
    prepare("SELECT id, name, type, serialization_format FROM topics");
    while (step()) {
      const std::int64_t id = sqlite3_column_int64(query_.get(), 0);
      add_topic(id, column(1), column(2),
                column(3) == "cdr" ? std::optional(ros::Encoding::cdr) : std::nullopt);
      if (topic(id).name == only_topic) wanted_ids += fmt::format(",{}", id);
    }
    const std::string filter =
        only_topic ? fmt::format("WHERE topic_id IN (NULL{})", wanted_ids) : "";
    prepare(fmt::format("SELECT rowid, topic_id, timestamp, data FROM messages NOT INDEXED {}",
                        filter));
  }

  std::optional<BagMessage> next() override {
    if (!salvage_) {
      try {
        return step() ? std::optional(message_of(selected_row())) : std::nullopt;
      } catch (const InputError& error) {
        damage_ = error.what();
        salvage_.emplace(path_);
      }
    }
    if (const auto row = salvage_->next_after(last_id_)) return message_of(*row);
    refuse("the database is damaged or cut off ({})", damage_);
  }

 private:
  SqliteSalvage::Row selected_row() const {
    return {.id = sqlite3_column_int64(query_.get(), 0),
            .topic_id = sqlite3_column_int64(query_.get(), 1),
            .timestamp = sqlite3_column_int64(query_.get(), 2),
            .data = column(3)};
  }

  BagMessage message_of(const SqliteSalvage::Row& row) {
    const BagMessage message{.topic = &topic(row.topic_id),
                             .log_time = static_cast<double>(row.timestamp) / 1e9,
                             .data = row.data};
    last_id_ = row.id;
    return message;
  }

  [[noreturn]] void fail() const {
    const std::string_view cause = sqlite3_errmsg(database_.get());
    if (cause.starts_with("no such")) refuse("it is not a rosbag2 database ({})", cause);
    refuse("SQLite reports: {}", cause);
  }

  void prepare(const std::string& sql) {
    sqlite3_stmt* query = nullptr;
    if (sqlite3_prepare_v2(database_.get(), sql.c_str(), -1, &query, nullptr) != SQLITE_OK) fail();
    query_.reset(query);
  }

  bool step() {
    const int status = sqlite3_step(query_.get());
    if (status != SQLITE_ROW && status != SQLITE_DONE) fail();
    return status == SQLITE_ROW;
  }

  std::string_view column(int index) const {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(query_.get(), index));
    if (bytes == nullptr) return "";
    return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(query_.get(), index))};
  }

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_{nullptr, sqlite3_close};
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> query_{nullptr, sqlite3_finalize};
  std::filesystem::path path_;
  std::int64_t last_id_ = 0;
  std::optional<SqliteSalvage> salvage_;
  std::string damage_;
};

}  // namespace

std::unique_ptr<BagPart> open_sqlite_bag(const std::filesystem::path& path,
                                         const std::optional<std::string>& only_topic) {
  return std::make_unique<SqliteReader>(path, only_topic);
}

}  // namespace retrace::formats

#include "retrace/store/database.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include "retrace/core/error.hpp"

namespace retrace::store {

Database::Database(std::filesystem::path path)
    : path_(std::move(path)), handle_(nullptr, sqlite3_close) {
  // Even a reader asks to write, so that it can roll back the journal that a killed writer left.
  // SQLite falls back to reading where the file is protected. An absolute path is never taken for
  // a URI or ":memory:".
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(std::filesystem::absolute(path_).c_str(), &opened,
                                     SQLITE_OPEN_READWRITE, nullptr);
  handle_.reset(opened);
  check(status);
  constexpr int kPatienceMs = 2000;
  sqlite3_busy_timeout(opened, kPatienceMs);
}

void Database::check(int status) const {
  if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) return;
  const std::string name = path_.string();
  const char* cause = sqlite3_errmsg(handle_.get());
  switch (status) {
    case SQLITE_BUSY:
      throw InputError(fmt::format("{}: another process has this map locked", name));
    case SQLITE_FULL:
    case SQLITE_IOERR:
    case SQLITE_NOMEM:
      throw JobError(fmt::format("{}: {}", name, cause));
    case SQLITE_CANTOPEN:
    case SQLITE_READONLY:
      throw InputError(fmt::format("{}: {}", name, cause));
    default:
      throw InputError(fmt::format("{}: the map is damaged or cut off: {}", name, cause));
  }
}

void Database::execute(const std::string& sql) const {
  check(sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

void Database::roll_back() const noexcept {
  sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

std::int64_t Database::integer(const char* sql) const {
  Statement query = prepare(sql);
  return query.next() ? query.integer_at(0) : 0;
}

Database::Statement::Statement(const Database& database, const char* sql)
    : database_(database), handle_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* prepared = nullptr;
  database.check(sqlite3_prepare_v2(database.handle_.get(), sql, -1, &prepared, nullptr));
  handle_.reset(prepared);
}

Database::Statement& Database::Statement::integer(std::int64_t value) {
  database_.check(sqlite3_bind_int64(handle_.get(), ++bound_, value));
  return *this;
}

Database::Statement& Database::Statement::blob(std::string_view bytes) {
  database_.check(
      sqlite3_bind_blob64(handle_.get(), ++bound_, bytes.data(), bytes.size(), nullptr));
  return *this;
}

bool Database::Statement::next() {
  const int status = sqlite3_step(handle_.get());
  database_.check(status);
  return status == SQLITE_ROW;
}

std::int64_t Database::Statement::integer_at(int column) const {
  return sqlite3_column_int64(handle_.get(), column);
}

std::string_view Database::Statement::blob_at(int column) const {
  const void* bytes = sqlite3_column_blob(handle_.get(), column);
  return {static_cast<const char*>(bytes),
          static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

}  // namespace retrace::store

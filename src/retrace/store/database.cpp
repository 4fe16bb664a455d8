#include "retrace/store/database.hpp"

#include <fmt/core.h>
#include <sqlite3.h>
#include <unistd.h>

#include <cstdlib>
#include <vector>

#include "retrace/core/error.hpp"

namespace retrace::store {

namespace {

/// It plays back any journal.
constexpr const char* kFirstRead = "SELECT count(*) FROM sqlite_schema";

std::vector<std::filesystem::path> journals_of(const std::filesystem::path& file) {
  std::vector<std::filesystem::path> journals;
  std::error_code ignored;
  for (const char* suffix : {"-journal", "-wal"}) {
    const std::filesystem::path journal = file.native() + suffix;
    if (std::filesystem::exists(journal, ignored)) journals.push_back(journal);
  }
  return journals;
}

/// A copy that was taken during a drive says that it has a log beside it, and SQLite would have to
/// create one before reading. Where nobody may, nobody is writing the map either.
bool is_copy_in_protected_folder(const std::filesystem::path& file) {
  constexpr std::size_t kJournalVersionEnd = 19;
  return ::access(file.parent_path().c_str(), W_OK) != 0 &&
         file_header(file, kJournalVersionEnd).ends_with('\2') && journals_of(file).empty();
}

std::string immutable_uri(const std::filesystem::path& file) {
  std::string uri = "file:";
  for (const unsigned char letter : file.native()) uri += fmt::format("%{:02x}", letter);
  return uri + "?immutable=1";
}

}  // namespace

std::string file_header(const std::filesystem::path& path, std::size_t size) {
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &opened,
                                     SQLITE_OPEN_READONLY, nullptr);
  const std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle(opened, sqlite3_close);
  sqlite3_file* file = nullptr;
  if (status == SQLITE_OK) {
    sqlite3_file_control(opened, "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file));
  }
  std::string header(size, '\0');
  const bool is_read =
      file != nullptr && file->pMethods != nullptr &&
      file->pMethods->xRead(file, header.data(), static_cast<int>(size), 0) == SQLITE_OK;
  return is_read ? header : "";
}

Database::Database(std::filesystem::path path)
    : path_(std::move(path)), handle_(nullptr, sqlite3_close) {
  // An absolute path is never taken for a URI or ":memory:".
  const std::filesystem::path file = std::filesystem::absolute(path_);
  if (is_copy_in_protected_folder(file)) {
    open(immutable_uri(file), SQLITE_OPEN_READONLY | SQLITE_OPEN_URI);
  } else {
    // Even a reader asks to write, so that it can roll back the journal that a killed writer left.
    // SQLite falls back to reading where the file is protected.
    open(file, SQLITE_OPEN_READWRITE);
  }
  set_patience(kUsualPatience);
  if (needs_recovery_elsewhere(file)) open_recovered_copy(file);
}

bool Database::needs_recovery_elsewhere(const std::filesystem::path& file) const {
  const bool is_protected =
      ::access(file.c_str(), W_OK) != 0 || ::access(file.parent_path().c_str(), W_OK) != 0;
  if (!is_protected || journals_of(file).empty()) return false;
  const int status = sqlite3_exec(handle_.get(), kFirstRead, nullptr, nullptr, nullptr);
  return status == SQLITE_READONLY || status == SQLITE_CANTOPEN || status == SQLITE_IOERR;
}

void Database::open_recovered_copy(const std::filesystem::path& file) {
  namespace fs = std::filesystem;
  std::error_code error;
  std::string folder = fs::temp_directory_path(error) / "retrace-XXXXXX";
  if (!error && ::mkdtemp(folder.data()) == nullptr) error.assign(errno, std::generic_category());
  // The connection keeps the copy for as long as it needs it.
  const auto remove_folder = [](const std::string* made) {
    std::error_code ignored;
    fs::remove_all(*made, ignored);
  };
  const std::unique_ptr<const std::string, decltype(remove_folder)> removal(error ? nullptr
                                                                                  : &folder);
  std::vector<fs::path> parts = journals_of(file);
  parts.push_back(file);
  for (const fs::path& part : parts) {
    const fs::path copy = folder / part.filename();
    if (!error) fs::copy_file(part, copy, error);
    if (!error) fs::permissions(copy, fs::perms::owner_write, fs::perm_options::add, error);
  }
  if (error) {
    throw JobError(fmt::format(
        "{}: a write was cut short, and the map is read-only, so it must be recovered in a "
        "temporary copy, which failed: {}",
        path_.string(), error.message()));
  }
  open(folder / file.filename(), SQLITE_OPEN_READWRITE);
  execute(kFirstRead);
  execute("PRAGMA journal_mode = DELETE; PRAGMA query_only = ON");
}

void Database::open(const std::string& name, int flags) {
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(name.c_str(), &opened, flags, nullptr);
  handle_.reset(opened);
  check(status);
}

void Database::set_patience(std::chrono::milliseconds patience) const {
  sqlite3_busy_timeout(handle_.get(), static_cast<int>(patience.count()));
}

void Database::check(int status) const {
  if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) return;
  const std::string name = path_.string();
  const char* cause = sqlite3_errmsg(handle_.get());
  switch (status) {
    case SQLITE_BUSY:
      throw LockedError(fmt::format("{}: another process has this map locked", name));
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

#include "retrace/store/map_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "retrace/map/upkeep.hpp"
#include "retrace/store/stored_map.hpp"

namespace retrace {
namespace {

namespace fs = std::filesystem;

void require_map_file(const fs::path& path) {
  if (is_map_file(path)) return;
  std::error_code ignored;
  const char* cause = "not a Retrace map";
  if (!fs::exists(path, ignored)) {
    cause = "no such file; `retrace teach` makes a map";
  } else if (::access(path.c_str(), R_OK) != 0) {
    cause = "no permission to read it";
  } else if (fs::is_regular_file(path, ignored) && fs::is_empty(path, ignored)) {
    cause = "the file is empty";
  }
  throw InputError(fmt::format("{}: {}", path.string(), cause));
}

std::unique_ptr<store::Claim> claim_map(const fs::path& path) {
  auto claim = std::make_unique<store::Claim>(path);
  if (claim->is_draft() || is_map_file(path)) return claim;
  throw InputError(
      fmt::format("{}: exists and is not a Retrace map; name a new file", path.string()));
}

}  // namespace

bool is_map_file(const fs::path& path) {
  constexpr std::string_view kApplicationTag = "RTRC";
  constexpr std::size_t kTagOffset = 68;
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return false;
  const std::string header = store::file_header(path, kTagOffset + kApplicationTag.size());
  return header.starts_with("SQLite format 3") && header.ends_with(kApplicationTag);
}

std::unique_ptr<const Map> open_map(const fs::path& path) {
  require_map_file(path);
  return std::make_unique<store::StoredMap>(path, nullptr);
}

std::unique_ptr<Map> open_or_create_map(const fs::path& path) {
  return std::make_unique<store::StoredMap>(path, claim_map(path));
}

std::unique_ptr<Map> edit_map(const fs::path& path) {
  require_map_file(path);
  return open_or_create_map(path);
}

std::unique_ptr<Map> create_map(const fs::path& path) {
  std::unique_ptr<store::Claim> claim = claim_map(path);
  if (claim->is_draft()) return std::make_unique<store::StoredMap>(path, std::move(claim));
  throw InputError(fmt::format("{}: already holds a map; name a new file", path.string()));
}

void take_back_teach(std::unique_ptr<Map> map, const PoseGraph& before) {
  dynamic_cast<store::StoredMap&>(*map).take_back(before);
}

std::vector<std::string> check_map(const fs::path& path) {
  require_map_file(path);
  std::vector<std::string> damage;
  try {
    const store::StoredMap map(path, nullptr);
    damage = map::find_damage(map);
    const store::Database database(path);
    store::Database::Statement report = database.prepare("PRAGMA integrity_check(20)");
    while (report.next() && report.blob_at(0) != "ok") damage.emplace_back(report.blob_at(0));
  } catch (const store::NewerMapError&) {
    throw;
  } catch (const InputError& error) {
    damage.emplace_back(error.what());
  }
  return damage;
}

void compact_map(const fs::path& path) {
  require_map_file(path);
  const store::StoredMap claimed(path, claim_map(path));
  store::Database(path).execute("VACUUM");
}

}  // namespace retrace

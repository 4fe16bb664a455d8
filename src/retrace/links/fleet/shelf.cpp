#include "retrace/links/fleet/shelf.hpp"

#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/memory_file.hpp"
#include "retrace/links/fleet/network.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::fleet {
namespace {

constexpr const char* kListFile = "maps.json";

void remove_map_file(const std::filesystem::path& path) {
  std::error_code left_behind;
  for (const char* suffix : {"", "-wal", "-shm", "-journal"})
    std::filesystem::remove(path.native() + suffix, left_behind);
}

void require_whole(const std::filesystem::path& path) {
  if (!is_map_file(path)) throw JobError("the file is no Retrace map");
  try {
    const std::vector<std::string> damage = check_map(path);
    if (!damage.empty()) throw JobError(damage.front());
  } catch (const InputError& error) {
    throw JobError(error.what());
  }
}

}  // namespace

Shelf::Shelf(std::filesystem::path path, MapEdition own)
    : own_path_(std::move(path)), folder_(own_path_.native() + ".maps"), list_{.maps = {own}} {
  const std::filesystem::path file = folder_ / kListFile;
  if (own_path_.empty() || !exists(file)) return;
  const std::string text = formats::read_bytes(file, limits::kYamlBytes);
  list_ = formats::at_place(file.string(), [&] { return formats::parse_map_list(text); });
  std::ranges::replace_if(list_.maps, [](const MapEdition& map) { return map.file.empty(); }, own);
}

formats::MapList Shelf::list() const {
  const std::scoped_lock lock(mutex_);
  return list_;
}

MapEdition Shelf::enabled() const {
  const formats::MapList all = list();
  return *std::ranges::find(all.maps, all.enabled, &MapEdition::file);
}

std::optional<MapEdition> Shelf::find(const std::string& id, const std::string& version) const {
  for (const MapEdition& map : list().maps) {
    if (map.id == id && map.version == version) return map;
  }
  return std::nullopt;
}

std::filesystem::path Shelf::path_of(const MapEdition& map) const {
  return map.file.empty() ? own_path_ : folder_ / map.file;
}

void Shelf::fetch(MapEdition map, const std::string& link, const std::string& hash,
                  const Options& options, const std::atomic<bool>& is_called_off) {
  if (own_path_.empty())
    throw JobError("the robot has no --map, beside which it would keep others");
  if (find(map.id, map.version)) throw JobError("the robot has that version of that map already");
  formats::MapList all = list();
  map.file = fmt::format("{}.retrace", ++all.downloads);
  std::error_code shown_by_download;
  create_directories(folder_, shown_by_download);
  const std::filesystem::path path = path_of(map);
  remove_map_file(path);  // What a kill has left of an earlier try
  try {
    download(link, path, hash, options, is_called_off);
    require_whole(path);
    all.maps.push_back(std::move(map));
    save(std::move(all));
  } catch (const JobError&) {
    remove_map_file(path);
    throw;
  }
}

void Shelf::enable(const MapEdition& map) {
  formats::MapList all = list();
  all.enabled = map.file;
  // A replay has downloaded nothing, and finds the file in its recording.
  if (std::ranges::count(all.maps, map) == 0) all.maps.push_back(map);
  save(std::move(all));
}

void Shelf::remove(const MapEdition& map) {
  formats::MapList all = list();
  if (map.file == all.enabled) throw JobError("that map is in use");
  std::erase(all.maps, map);
  save(std::move(all));
  if (!map.file.empty()) remove_map_file(path_of(map));
}

void Shelf::save(formats::MapList list) {
  formats::write_memory(folder_ / kListFile,
                        formats::indented_json(formats::map_list_json(list).str()));
  const std::scoped_lock lock(mutex_);
  list_ = std::move(list);
}

}  // namespace retrace::fleet

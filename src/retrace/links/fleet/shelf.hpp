#pragma once

#include <atomic>
#include <filesystem>
#include <mutex>

#include "retrace/formats/fleet/records.hpp"
#include "retrace/links/fleet/options.hpp"

namespace retrace::fleet {

/// The map that a robot was started with, and those that its master has handed out, which are in a
/// folder beside that. Each change is all or nothing, even through a power cut, and throws JobError
/// where it is nothing. One thread at a time may change it, and any may read.
class Shelf {
 public:
  /// `own` names the map at `path`, which is empty for one in memory. Throws InputError for a
  /// damaged list.
  Shelf(std::filesystem::path path, MapEdition own);

  formats::MapList list() const;
  MapEdition enabled() const;
  std::optional<MapEdition> find(const std::string& id, const std::string& version) const;
  std::filesystem::path path_of(const MapEdition& map) const;

  /// It is listed only once all of it has been read, and found whole.
  void fetch(MapEdition map, const std::string& link, const std::string& hash,
             const Options& options, const std::atomic<bool>& is_called_off);
  void enable(const MapEdition& map);
  /// The file that the robot was started with is only taken off the list.
  void remove(const MapEdition& map);

 private:
  void save(formats::MapList list);

  std::filesystem::path own_path_;
  std::filesystem::path folder_;
  mutable std::mutex mutex_;
  formats::MapList list_;
};

}  // namespace retrace::fleet

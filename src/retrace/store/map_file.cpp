#include "retrace/store/map_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <fstream>

#include "retrace/map/upkeep.hpp"
#include "retrace/store/encoding.hpp"
#include "retrace/store/tables.hpp"

namespace retrace {
namespace {

namespace fs = std::filesystem;

constexpr std::chrono::milliseconds kShortestCommitGap{200};
constexpr std::int64_t kSlotsInRowId = 256;

std::int64_t row_of(ExperienceId id) { return id.vertex * kSlotsInRowId + id.slot; }

class MapFile final : public Map {
 public:
  /// Without a claim the file is only read.
  MapFile(const fs::path& path, std::unique_ptr<store::Claim> claim)
      : tables_(path, std::move(claim)) {
    if (tables_.database() == nullptr) return;
    tables_.read_together([this] { read_graph(); });
    if (graph().vertices().empty()) {
      throw InputError(fmt::format("{}: the map has no vertices", path.string()));
    }
    graph().take_changed_ways();
    saved_labels_ = labels_of(graph());
  }

  std::vector<Pose3> path(VertexId vertex) const override {
    return read(store::MapTable::paths, vertex, store::Encoding<std::vector<Pose3>>::decode);
  }

  Submap submap(VertexId vertex) const override {
    return read(store::MapTable::submaps, vertex, store::decode_submap);
  }

  Submap experience_submap(ExperienceId id) const override {
    Submap submap;
    tables_.read_together([&] {
      // With the pose of the one before it, a newer submap would misplace the robot.
      const Experience stored =
          read(store::MapTable::experiences, row_of(id), store::Encoding<Experience>::decode);
      const Experience& known = graph().experiences().at(id);
      if (stored.run != known.run || stored.t != known.t) {
        throw InputError("another process has replaced this experience");
      }
      submap = read(store::MapTable::views, row_of(id), store::decode_submap);
    });
    return submap;
  }

  void put_submap(VertexId vertex, const Submap& submap) override {
    tables_.put(store::MapTable::submaps, vertex, store::encode_submap(submap));
  }

  void commit() override {
    if (graph().vertices().empty()) return;
    put_new(store::MapTable::runs, graph().runs(), saved_runs_);
    put_new(store::MapTable::vertices, graph().vertices(), saved_vertices_);
    put_new(store::MapTable::edges, graph().edges(), saved_edges_);
    for (const VertexId vertex : graph().take_changed_ways()) {
      tables_.put(store::MapTable::ways, vertex,
                  store::Encoding<Way>::encode(graph().ways()[vertex]));
    }
    if (std::string labels = labels_of(graph()); labels != saved_labels_) {
      tables_.put(store::MapTable::labels, 0, labels);
      saved_labels_ = std::move(labels);
    }
    tables_.commit();
    last_commit_ = std::chrono::steady_clock::now();
  }

  void checkpoint() override {
    // A log is taught at hundreds of its seconds to one of the disk's.
    if (std::chrono::steady_clock::now() - last_commit_ >= kShortestCommitGap) commit();
  }

  void take_back(const PoseGraph& before) {
    if (before.vertices().empty()) return tables_.remove_file();
    tables_.drop_pending();
    const auto drop = [this](store::MapTable table, std::size_t from, std::size_t to) {
      for (; from < to; ++from) tables_.put(table, static_cast<std::int64_t>(from), std::nullopt);
    };
    drop(store::MapTable::runs, before.runs().size(), saved_runs_);
    drop(store::MapTable::edges, before.edges().size(), saved_edges_);
    for (const store::MapTable table : {store::MapTable::vertices, store::MapTable::ways,
                                        store::MapTable::paths, store::MapTable::submaps}) {
      drop(table, before.vertices().size(), saved_vertices_);
    }
    if (saved_labels_ != labels_of(before))
      tables_.put(store::MapTable::labels, 0, labels_of(before));
    tables_.commit();
  }

  const store::Database& database() const { return *tables_.database(); }

 private:
  void store_path(VertexId vertex, const std::vector<Pose3>& path) override {
    tables_.put(store::MapTable::paths, vertex, store::Encoding<std::vector<Pose3>>::encode(path));
  }

  void store_experience_submap(ExperienceId id, const Submap* submap) override {
    std::optional<std::string> record;
    std::optional<std::string> view;
    if (submap != nullptr) {
      record = store::Encoding<Experience>::encode(graph().experiences().at(id));
      view = store::encode_submap(*submap);
    }
    tables_.put(store::MapTable::experiences, row_of(id), std::move(record));
    tables_.put(store::MapTable::views, row_of(id), std::move(view));
  }

  template <typename Record>
  Record read(store::MapTable table, std::int64_t id, Record (*decode)(std::string_view)) const {
    Record record;
    tables_.read(table, id, [&](std::int64_t, std::string_view blob) { record = decode(blob); });
    return record;
  }

  /// Passes `add` each record of a table that is numbered from zero, and counts them.
  template <typename Record, typename Add>
  std::size_t read_list(store::MapTable table, const Add& add) {
    std::int64_t count = 0;
    tables_.read_all(table, [&](std::int64_t id, std::string_view blob) {
      if (id != count++) throw InputError("the one before it is missing");
      add(store::Encoding<Record>::decode(blob));
    });
    return static_cast<std::size_t>(count);
  }

  void read_graph() {
    const auto add = [this](const auto& record) { graph().add(record); };
    saved_runs_ = read_list<Run>(store::MapTable::runs, add);
    saved_vertices_ = read_list<Vertex>(store::MapTable::vertices, add);
    saved_edges_ = read_list<Edge>(store::MapTable::edges, add);
    VertexId ways = 0;
    read_list<Way>(store::MapTable::ways, [&](const Way& way) { graph().set_way(ways++, way); });
    if (ways < saved_vertices_)
      read(store::MapTable::ways, ways, store::Encoding<Way>::decode);  // Names the loss
    read_list<store::Labels>(store::MapTable::labels, [this](const store::Labels& labels) {
      for (const auto& [name, spot] : labels.places) graph().set_place(name, spot);
      graph().set_anchor(labels.anchor);
    });
    tables_.read_all(store::MapTable::experiences, [this](std::int64_t row, std::string_view blob) {
      graph().set_experience({static_cast<VertexId>(row / kSlotsInRowId),
                              static_cast<std::uint8_t>(row % kSlotsInRowId)},
                             store::Encoding<Experience>::decode(blob));
    });
  }

  /// These lists only grow.
  template <typename Record>
  void put_new(store::MapTable table, const std::vector<Record>& records, std::size_t& saved) {
    for (; saved < records.size(); ++saved) {
      tables_.put(table, static_cast<std::int64_t>(saved),
                  store::Encoding<Record>::encode(records[saved]));
    }
  }

  static std::string labels_of(const PoseGraph& graph) {
    const auto& places = graph.places();
    return store::Encoding<store::Labels>::encode({{places.begin(), places.end()}, graph.anchor()});
  }

  store::Tables tables_;
  std::size_t saved_runs_ = 0;
  std::size_t saved_vertices_ = 0;
  std::size_t saved_edges_ = 0;
  std::string saved_labels_;
  std::chrono::steady_clock::time_point last_commit_;
};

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
  std::string header(kTagOffset + kApplicationTag.size(), '\0');
  std::ifstream(path, std::ios::binary).read(header.data(), std::ssize(header));
  return header.starts_with("SQLite format 3") && header.ends_with(kApplicationTag);
}

std::unique_ptr<const Map> open_map(const fs::path& path) {
  require_map_file(path);
  return std::make_unique<MapFile>(path, nullptr);
}

std::unique_ptr<Map> open_or_create_map(const fs::path& path) {
  return std::make_unique<MapFile>(path, claim_map(path));
}

std::unique_ptr<Map> edit_map(const fs::path& path) {
  require_map_file(path);
  return open_or_create_map(path);
}

std::unique_ptr<Map> create_map(const fs::path& path) {
  std::unique_ptr<store::Claim> claim = claim_map(path);
  if (claim->is_draft()) return std::make_unique<MapFile>(path, std::move(claim));
  throw InputError(fmt::format("{}: already holds a map; name a new file", path.string()));
}

void take_back_teach(std::unique_ptr<Map> map, const PoseGraph& before) {
  dynamic_cast<MapFile&>(*map).take_back(before);
}

std::vector<std::string> check_map(const fs::path& path) {
  require_map_file(path);
  std::vector<std::string> damage;
  try {
    const MapFile map(path, nullptr);
    damage = map::find_damage(map);
    store::Database::Statement report = map.database().prepare("PRAGMA integrity_check(20)");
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
  MapFile(path, claim_map(path)).database().execute("VACUUM");
}

}  // namespace retrace

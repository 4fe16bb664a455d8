#include "retrace/store/map_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <fstream>

#include "retrace/core/error.hpp"
#include "retrace/store/database.hpp"
#include "retrace/store/encoding.hpp"

namespace retrace {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kApplicationTag = "RTRC";
constexpr int kApplicationId = 0x52545243;  // The tag, as SQLite's big-endian integer
constexpr std::chrono::milliseconds kShortestCommitGap{200};

constexpr const char* kSchema = R"(
CREATE TABLE runs (id INTEGER PRIMARY KEY, sensor INTEGER NOT NULL, mount BLOB NOT NULL);
CREATE TABLE vertices (id INTEGER PRIMARY KEY, run INTEGER NOT NULL, t REAL NOT NULL,
                       travelled REAL NOT NULL, display_pose BLOB NOT NULL);
CREATE TABLE edges (id INTEGER PRIMARY KEY, from_vertex INTEGER NOT NULL,
                    to_vertex INTEGER NOT NULL, kind INTEGER NOT NULL, pose BLOB NOT NULL,
                    covariance BLOB NOT NULL);
CREATE TABLE paths (vertex INTEGER PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE submaps (vertex INTEGER PRIMARY KEY, data BLOB NOT NULL);
)";

/// The sole right to write a new file, which is removed again unless it is kept.
class Claim {
 public:
  explicit Claim(fs::path path)
      : path_(std::move(path)),
        descriptor_(::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) refuse("cannot create the map: " + std::generic_category().message(errno));
    if (!fs::is_regular_file(path_)) refuse("a map must be an ordinary file");
    if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0) refuse("another process is writing this map");
    if (fs::file_size(path_) == 0) return;
    refuse(is_map_file(path_) ? "already holds a map, which teaching cannot yet extend; name a new "
                                "file, or remove this one"
                              : "exists and is not a Retrace map; name a new file");
  }
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim() {
    std::error_code ignored;
    if (!kept_) fs::remove(path_, ignored);
    ::close(descriptor_);
  }

  void keep() { kept_ = true; }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    if (descriptor_ >= 0) ::close(descriptor_);
    throw InputError(fmt::format("{}: {}", path_.string(), cause));
  }

  fs::path path_;
  int descriptor_;
  bool kept_ = false;
};

class MapFile final : public Map {
 public:
  /// With a claim the file is new; without one it is only read.
  MapFile(const fs::path& path, std::unique_ptr<Claim> claim)
      : claim_(std::move(claim)), database_(path) {
    if (claim_) {
      database_.execute(
          fmt::format("BEGIN; PRAGMA application_id = {}; PRAGMA user_version = {};{}",
                      kApplicationId, kMapFormatVersion, kSchema));
    } else {
      database_.execute("PRAGMA query_only = ON; BEGIN");
      require_known_version();
      read_graph();
      database_.execute("COMMIT");
    }
  }

  std::vector<Pose3> path(VertexId vertex) const override {
    return read_blob("SELECT data FROM paths WHERE vertex = ?", "path", vertex, decode_poses);
  }

  Submap submap(VertexId vertex) const override {
    return read_blob("SELECT data FROM submaps WHERE vertex = ?", "submap", vertex, decode_submap);
  }

  void put_path(VertexId vertex, const std::vector<Pose3>& path) override {
    const std::string blob = encode_poses(path);
    database_.prepare("REPLACE INTO paths VALUES (?, ?)").integer(vertex).blob(blob).next();
  }

  void put_submap(VertexId vertex, const Submap& submap) override {
    const std::string blob = encode_submap(submap);
    database_.prepare("REPLACE INTO submaps VALUES (?, ?)").integer(vertex).blob(blob).next();
  }

  void commit() override {
    if (graph().vertices().empty()) return;
    write_graph();
    database_.execute("COMMIT");
    claim_->keep();
    database_.execute("BEGIN");
    last_commit_ = std::chrono::steady_clock::now();
  }

  void checkpoint() override {
    // A log is taught at hundreds of its seconds to one of the disk's.
    if (std::chrono::steady_clock::now() - last_commit_ >= kShortestCommitGap) commit();
  }

 private:
  /// Puts the file and the place before the cause of any refusal.
  template <typename Action>
  auto reading(const char* what, std::int64_t id, const Action& action) const {
    try {
      return action();
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {} {} is damaged: {}", database_.path().string(), what, id,
                                   error.what()));
    }
  }

  template <typename Data>
  Data read_blob(const char* sql, const char* what, VertexId vertex,
                 Data (*decode)(std::string_view)) const {
    Database::Statement query = database_.prepare(sql);
    const bool found = query.integer(vertex).next();
    return reading(what, vertex, [&] {
      if (!found) throw InputError("it is missing");
      return decode(query.blob_at(0));
    });
  }

  /// `add` takes each row of a table whose first column counts from zero.
  template <typename Add>
  void read_rows(const char* sql, const char* what, const Add& add) {
    Database::Statement row = database_.prepare(sql);
    for (std::int64_t id = 0; row.next(); ++id) {
      reading(what, id, [&] {
        if (row.integer_at(0) != id) throw InputError("it is missing");
        add(row);
      });
    }
  }

  template <typename Enum>
  static Enum kind_at(const Database::Statement& row, int column, Enum last) {
    const std::int64_t kind = row.integer_at(column);
    if (kind < 0 || kind > static_cast<int>(last)) throw InputError("its kind is unknown");
    return static_cast<Enum>(kind);
  }

  void require_known_version() const {
    const std::int64_t version = database_.integer("PRAGMA user_version");
    if (version <= kMapFormatVersion) return;
    throw InputError(fmt::format("{}: the map has format version {}; this Retrace reads up to {}",
                                 database_.path().string(), version, kMapFormatVersion));
  }

  void read_graph() {
    using Row = const Database::Statement&;
    read_rows("SELECT id, sensor, mount FROM runs ORDER BY id", "run", [&](Row row) {
      graph().add(Run{.sensor = kind_at(row, 1, Sensor::lidar),
                      .T_robot_sensor = decode_poses(row.blob_at(2)).front()});
    });
    read_rows("SELECT id, run, t, travelled, display_pose FROM vertices ORDER BY id", "vertex",
              [&](Row row) {
                graph().add(Vertex{.run = static_cast<RunId>(row.integer_at(1)),
                                   .t = row.real_at(2),
                                   .travelled = row.real_at(3),
                                   .T_map_vertex = decode_poses(row.blob_at(4)).front()});
              });
    read_rows("SELECT id, from_vertex, to_vertex, kind, pose, covariance FROM edges ORDER BY id",
              "edge", [&](Row row) {
                graph().add(Edge{.from = static_cast<VertexId>(row.integer_at(1)),
                                 .to = static_cast<VertexId>(row.integer_at(2)),
                                 .kind = kind_at(row, 3, EdgeKind::spatial),
                                 .T_from_to = {decode_poses(row.blob_at(4)).front(),
                                               decode_covariance(row.blob_at(5))}});
              });
    if (graph().vertices().empty()) {
      throw InputError(fmt::format("{}: the map has no vertices", database_.path().string()));
    }
  }

  /// The graph only grows, so what lies beyond each table's last row is new.
  void write_graph() {
    const PoseGraph& all = graph();
    for (auto id = database_.integer("SELECT max(id) + 1 FROM runs"); id < std::ssize(all.runs());
         ++id) {
      const Run& run = all.runs()[id];
      const std::string mount = encode_poses({run.T_robot_sensor});
      Database::Statement row = database_.prepare("INSERT INTO runs VALUES (?, ?, ?)");
      row.integer(id).integer(static_cast<int>(run.sensor)).blob(mount).next();
    }
    for (auto id = database_.integer("SELECT max(id) + 1 FROM vertices");
         id < std::ssize(all.vertices()); ++id) {
      const Vertex& vertex = all.vertices()[id];
      const std::string pose = encode_poses({vertex.T_map_vertex});
      Database::Statement row = database_.prepare("INSERT INTO vertices VALUES (?, ?, ?, ?, ?)");
      row.integer(id).integer(vertex.run).real(vertex.t).real(vertex.travelled).blob(pose).next();
    }
    for (auto id = database_.integer("SELECT max(id) + 1 FROM edges"); id < std::ssize(all.edges());
         ++id) {
      const Edge& edge = all.edges()[id];
      const std::string pose = encode_poses({edge.T_from_to.mean});
      const std::string covariance = encode_covariance(edge.T_from_to.covariance);
      Database::Statement row = database_.prepare("INSERT INTO edges VALUES (?, ?, ?, ?, ?, ?)");
      row.integer(id).integer(edge.from).integer(edge.to).integer(static_cast<int>(edge.kind));
      row.blob(pose).blob(covariance).next();
    }
  }

  std::unique_ptr<Claim> claim_;  // First, so that it outlives the connection
  Database database_;
  std::chrono::steady_clock::time_point last_commit_;
};

}  // namespace

bool is_map_file(const fs::path& path) {
  constexpr std::size_t kTagOffset = 68;
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return false;
  std::string header(kTagOffset + kApplicationTag.size(), '\0');
  std::ifstream(path, std::ios::binary).read(header.data(), std::ssize(header));
  return header.starts_with("SQLite format 3") && header.ends_with(kApplicationTag);
}

std::unique_ptr<const Map> open_map(const fs::path& path) {
  if (is_map_file(path)) return std::make_unique<MapFile>(path, nullptr);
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

std::unique_ptr<Map> create_map(const fs::path& path) {
  return std::make_unique<MapFile>(path, std::make_unique<Claim>(path));
}

}  // namespace retrace

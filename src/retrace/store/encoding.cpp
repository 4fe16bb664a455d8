#include "retrace/store/encoding.hpp"

#include "retrace/core/checked.hpp"
#include "retrace/store/blob.hpp"

namespace retrace::store {
namespace {

constexpr double kStepsPerCell = 128;
constexpr double kTerrainStep = 0.01;

bool is_cell_size(double cell) { return cell >= 0.01 && cell <= 10; }

// Each record's layout is stated once, for a BlobWriter and a BlobReader alike.

template <typename Blob>
void fields(Blob& blob, Vec3& point) {
  for (double* value : {&point.x, &point.y, &point.z}) blob.field(*value);
}

template <typename Blob>
void fields(Blob& blob, Pose3& pose) {
  fields(blob, pose.position);
  Quaternion& q = pose.rotation;
  for (double* value : {&q.x, &q.y, &q.z, &q.w}) blob.field(*value);
  blob.require(std::abs(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w - 1) < 1e-6,
               "a rotation is not of unit length");
}

template <typename Blob>
void fields(Blob& blob, UncertainPose& pose) {
  fields(blob, pose.mean);
  for (double& value : pose.covariance) blob.field(value);
}

/// Whether the value is there, and so follows.
template <typename Blob, typename Value>
bool is_present(Blob& blob, std::optional<Value>& value) {
  bool present = value.has_value();
  blob.choice(present, true);
  if (present && !value) value.emplace();
  return present;
}

template <typename Blob>
void fields(Blob& blob, Run& run) {
  blob.choice(run.sensor, Sensor::stereo);
  blob.choice(run.is_taught, true);
  fields(blob, run.T_robot_sensor);
}

template <typename Blob>
void fields(Blob& blob, SensorCalibration& found) {
  for (Learned* part :
       {&found.mount_roll, &found.mount_pitch, &found.mount_yaw, &found.wheel_scale,
        &found.turn_slip, &found.gyro_bias, &found.scan_offset, &found.sweep_time}) {
    if (part == &found.scan_offset && blob.has_ended()) return;  // Older records do
    bool is_measured = part->is_measured();
    blob.choice(is_measured, true);
    if (!is_measured) continue;
    blob.field(part->value);
    blob.field(part->sigma);
  }
}

template <typename Blob>
void fields(Blob& blob, Vertex& vertex) {
  blob.field(vertex.run);
  blob.field(vertex.t);
  blob.field(vertex.travelled);
  fields(blob, vertex.T_map_vertex);
}

template <typename Blob>
void fields(Blob& blob, Edge& edge) {
  blob.field(edge.from);
  blob.field(edge.to);
  blob.choice(edge.kind, EdgeKind::spatial);
  fields(blob, edge.T_from_to);
  for (double* value : {&edge.from_along, &edge.to_along, &edge.turn}) blob.field(*value);
}

template <typename Blob>
void fields(Blob& blob, Way& way) {
  for (double* value : {&way.length, &way.reversed, &way.tightest, &way.driven_at}) {
    blob.field(*value);
  }
  fields(blob, way.end);
  for (std::optional<double>* limit : {&way.left, &way.right, &way.speed_limit}) {
    if (is_present(blob, *limit)) blob.field(checked(*limit));
  }
}

template <typename Blob>
void fields(Blob& blob, VertexNotes& notes) {
  if (is_present(blob, notes.gnss)) {
    GnssFix& fix = checked(notes.gnss);
    for (double* value :
         {&fix.latitude, &fix.longitude, &fix.sigma, &notes.gnss_at.x, &notes.gnss_at.y}) {
      blob.field(*value);
    }
    blob.require(fix.is_possible(), "its GNSS fix is nowhere on Earth");
  }
  if (!is_present(blob, notes.grade)) return;
  Grade& grade = checked(notes.grade);
  for (double* value : {&grade.blur, &grade.tracked, &grade.held}) blob.field(*value);
  blob.choice(grade.is_blurred, true);
  blob.choice(grade.has_twin, true);
}

template <typename Blob>
void fields(Blob& blob, Experience& experience) {
  blob.field(experience.run);
  blob.field(experience.t);
  fields(blob, experience.T_vertex_experience);
  blob.size_of(experience.words);
  for (std::uint8_t& count : experience.words) blob.choice(count, std::uint8_t{255});
  if (!is_present(blob, experience.previous)) return;
  blob.field(checked(experience.previous));
  fields(blob, experience.T_previous_experience);
}

template <typename Blob>
void fields(Blob& blob, std::string& text) {
  blob.size_of(text);
  for (char& letter : text) blob.field(letter);
}

template <typename Blob>
void fields(Blob& blob, Spot& spot) {
  blob.field(spot.vertex);
  blob.field(spot.along);
}

template <typename Blob>
void fields(Blob& blob, Station& station) {
  for (double* value : {&station.offset.x, &station.offset.y}) blob.field(*value);
  if (is_present(blob, station.yaw)) blob.field(checked(station.yaw));
  blob.choice(station.is_charger, true);
}

template <typename Blob>
void fields(Blob& blob, Rules& rules) {
  for (std::optional<double>* value :
       {&rules.left, &rules.right, &rules.speed_limit, &rules.closed_until}) {
    if (is_present(blob, *value)) blob.field(checked(*value));
  }
  blob.size_of(rules.tags);
  for (std::string& tag : rules.tags) fields(blob, tag);
  fields(blob, rules.gate);
  blob.choice(rules.one_way, OneWay::against_teach);
  for (bool* flag : {&rules.no_turning, &rules.no_reversing, &rules.no_leaving, &rules.is_removed})
    blob.choice(*flag, true);
}

template <typename Blob>
void fields(Blob& blob, std::vector<RouteStep>& steps) {
  blob.size_of(steps, 3 * sizeof(double));
  for (RouteStep& step : steps) {
    blob.choice(step.kind, RouteStep::Kind::ask);
    for (std::string* text : {&step.target.place, &step.name, &step.details}) fields(blob, *text);
    blob.field(step.target.vertex);
    for (double* value : {&step.target.along, &step.seconds, &step.yaw}) blob.field(*value);
    blob.choice(step.is_optional, true);
  }
}

template <typename Blob, typename Key, typename Value>
void fields(Blob& blob, std::vector<std::pair<Key, Value>>& entries) {
  blob.size_of(entries);
  for (auto& [key, value] : entries) {
    fields(blob, key);
    fields(blob, value);
  }
}

template <typename Blob, typename Key, typename Value>
void fields(Blob& blob, std::map<Key, Value>& all) {
  std::vector<std::pair<Key, Value>> entries(all.begin(), all.end());
  fields(blob, entries);
  all = {entries.begin(), entries.end()};
}

template <typename Blob>
void fields(Blob& blob, Undo& undo) {
  Markings& markings = undo.markings;
  fields(blob, undo.edit);
  fields(blob, markings.places);
  fields(blob, markings.stations);
  fields(blob, markings.routes);
  std::map<Spot, Rules> changes = markings.rules.changes();
  fields(blob, changes);
  blob.require(changes.empty() || changes.rbegin()->second == Rules{}, "its last rule has no end");
  markings.rules = RuleMap(std::move(changes));
}

template <typename Blob>
void fields(Blob& blob, Labels& labels) {
  fields(blob, labels.places);
  if (!is_present(blob, labels.anchor)) return;
  GeoAnchor& anchor = checked(labels.anchor);
  blob.field(anchor.vertex);
  for (double* value : {&anchor.latitude, &anchor.longitude, &anchor.yaw}) blob.field(*value);
}

template <typename Blob>
void fields(Blob& blob, std::vector<Pose3>& path) {
  blob.size_of(path, 7 * sizeof(double));
  blob.require(!path.empty(), "it holds no pose");
  for (Pose3& pose : path) fields(blob, pose);
}

constexpr double kLandmarkStep = 0.001;

void write_landmarks(BlobWriter& writer, const std::vector<Landmark>& landmarks) {
  writer.size_of(landmarks);
  std::vector<Point3f> positions;
  for (const Landmark& landmark : landmarks) {
    positions.push_back(landmark.position);
    writer.choice(landmark.look.channel, Channel::lasting);
    for (const char byte : std::bit_cast<std::array<char, sizeof(Look::bits)>>(landmark.look.bits))
      writer.field(byte);
  }
  for (const auto axis : {&Point3f::x, &Point3f::y, &Point3f::z})
    writer.column(positions, axis, kLandmarkStep);
  for (const auto sigma : {&Landmark::sigma_across, &Landmark::sigma_along})
    writer.column(landmarks, sigma, kLandmarkStep);
}

std::vector<Landmark> read_landmarks(BlobReader& reader) {
  std::vector<Landmark> landmarks;
  reader.size_of(landmarks, sizeof(Look::bits));
  for (Landmark& landmark : landmarks) {
    reader.choice(landmark.look.channel, Channel::lasting);
    std::array<char, sizeof(Look::bits)> bytes{};
    for (char& byte : bytes) reader.field(byte);
    landmark.look.bits = std::bit_cast<decltype(Look::bits)>(bytes);
  }
  std::vector<Point3f> positions(landmarks.size());
  for (const auto axis : {&Point3f::x, &Point3f::y, &Point3f::z})
    reader.column(positions, axis, kLandmarkStep);
  for (std::size_t i = 0; i < landmarks.size(); ++i) landmarks[i].position = positions[i];
  for (const auto sigma : {&Landmark::sigma_across, &Landmark::sigma_along})
    reader.column(landmarks, sigma, kLandmarkStep);
  return landmarks;
}

void write_grid(BlobWriter& writer, const CentredGrid& grid) {
  writer.real(grid.cell);
  writer.integer(grid.side);
}

/// Returns the number of its cells.
std::size_t read_grid(BlobReader& reader, CentredGrid& grid, std::size_t least_bytes_each) {
  grid.cell = reader.real();
  grid.side = static_cast<int>(reader.count(reader.integer(), 1));
  BlobReader::require(grid.side == 0 || is_cell_size(grid.cell), "its cell size is impossible");
  return reader.count(std::int64_t{grid.side} * grid.side, least_bytes_each);
}

}  // namespace

template <typename Record>
std::string Encoding<Record>::encode(Record record) {
  BlobWriter writer;
  fields(writer, record);
  return writer.compressed();
}

template <typename Record>
Record Encoding<Record>::decode(std::string_view blob) {
  BlobReader reader(blob);
  Record record;
  fields(reader, record);
  return record;
}

template struct Encoding<Run>;
template struct Encoding<SensorCalibration>;
template struct Encoding<Vertex>;
template struct Encoding<Edge>;
template struct Encoding<Way>;
template struct Encoding<VertexNotes>;
template struct Encoding<Experience>;
template struct Encoding<Labels>;
template struct Encoding<Undo>;
template struct Encoding<std::vector<Pose3>>;

std::string encode_submap(const Submap& submap) {
  BlobWriter writer;
  writer.real(submap.cell);
  writer.integer(std::ssize(submap.points));
  for (const auto axis : {&Point3f::x, &Point3f::y, &Point3f::z}) {
    writer.column(submap.points, axis, submap.cell / kStepsPerCell);
  }
  const Terrain& terrain = submap.terrain;
  write_grid(writer, terrain);
  for (const auto height : {&TerrainCell::ground, &TerrainCell::bottom, &TerrainCell::top}) {
    writer.column(terrain.cells, height, kTerrainStep);
  }
  for (const TerrainCell& cell : terrain.cells) writer.integer(static_cast<int>(cell.footing));
  write_landmarks(writer, submap.landmarks);
  write_grid(writer, submap.heights);
  writer.column(submap.heights.cells, &HeightPatch::Cell::height, kTerrainStep);
  for (const HeightPatch::Cell& cell : submap.heights.cells) writer.choice(cell.is_seen, true);
  return writer.compressed();
}

Submap decode_submap(std::string_view blob) {
  BlobReader reader(blob);
  Submap submap{.cell = reader.real()};
  BlobReader::require(is_cell_size(submap.cell), "its cell size is impossible");
  submap.points.resize(reader.count(reader.integer(), 3));
  for (const auto axis : {&Point3f::x, &Point3f::y, &Point3f::z}) {
    reader.column(submap.points, axis, submap.cell / kStepsPerCell);
  }
  Terrain& terrain = submap.terrain;
  terrain.cells.resize(read_grid(reader, terrain, 4));
  for (const auto height : {&TerrainCell::ground, &TerrainCell::bottom, &TerrainCell::top}) {
    reader.column(terrain.cells, height, kTerrainStep);
  }
  for (TerrainCell& cell : terrain.cells) {
    const std::int64_t footing = reader.integer();
    BlobReader::require(footing >= 0 && footing <= static_cast<int>(Footing::steep),
                        "it holds an unknown kind of ground");
    cell.footing = static_cast<Footing>(footing);
  }
  submap.landmarks = read_landmarks(reader);
  submap.heights.cells.resize(read_grid(reader, submap.heights, 2));
  reader.column(submap.heights.cells, &HeightPatch::Cell::height, kTerrainStep);
  for (HeightPatch::Cell& cell : submap.heights.cells) reader.choice(cell.is_seen, true);
  return submap;
}

}  // namespace retrace::store

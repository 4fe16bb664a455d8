#include "retrace/store/stored_map.hpp"

#include <fmt/format.h>

#include <utility>

#include "retrace/store/encoding.hpp"

namespace retrace::store {
namespace {

constexpr std::int64_t kSlotsInRowId = 256;
/// Both hold an Undo, of which the present one has no edit and leaves its places to the labels.
constexpr Row kPresentMarkings{MapTable::markings, 0};
constexpr Row kEarlierMarkings{MapTable::markings, 1};

std::int64_t row_of(ExperienceId id) { return id.vertex * kSlotsInRowId + id.slot; }

Record record_of(std::string bytes) {
  return std::make_shared<const std::string>(std::move(bytes));
}

std::string labels_of(const PoseGraph& graph) {
  const auto& places = graph.places();
  return Encoding<Labels>::encode({{places.begin(), places.end()}, graph.anchor()});
}

/// An outline is stored as a path round it.
std::string encode_body(const Footprint& body) {
  std::vector<Pose3> corners;
  for (const Vec2 corner : body.corners()) corners.push_back(Pose3::from_planar({corner}));
  return Encoding<std::vector<Pose3>>::encode(corners);
}

Footprint decode_body(std::string_view bytes) {
  std::vector<Vec2> corners;
  for (const Pose3& corner : Encoding<std::vector<Pose3>>::decode(bytes))
    corners.push_back(corner.planar().position);
  return Footprint(std::move(corners));
}

template <typename Value>
Value decoded(const Tables& tables, Row row, const Record& record,
              Value (*decode)(std::string_view)) {
  Value value;
  tables.decode(row, record, [&](std::int64_t, std::string_view bytes) { value = decode(bytes); });
  return value;
}

/// Passes `add` each record of a table that is numbered from zero, and counts them.
template <typename Value, typename Add>
std::size_t read_list(const Tables& tables, MapTable table, const Add& add) {
  std::int64_t count = 0;
  tables.read_all(table, [&](std::int64_t id, std::string_view bytes) {
    if (id != count++) throw InputError("the one before it is missing");
    add(Encoding<Value>::decode(bytes));
  });
  return static_cast<std::size_t>(count);
}

/// For the lists that only grow.
template <typename Value>
void put_new(WriteQueue& writes, MapTable table, const std::vector<Value>& values,
             std::size_t& saved) {
  for (; saved < values.size(); ++saved) {
    writes.put({table, saved}, record_of(Encoding<Value>::encode(values[saved])));
  }
}

}  // namespace

StoredMap::StoredMap(const std::filesystem::path& path, std::unique_ptr<Claim> claim)
    : tables_(path, std::move(claim)) {
  if (!tables_.exists()) return;
  tables_.read_together([this] { read_graph(); });
  if (graph().vertices().empty()) {
    throw InputError(fmt::format("{}: the map has no vertices", path.string()));
  }
  graph().take_changed_ways();
  saved_labels_ = labels_of(graph());
  saved_markings_ = graph().markings_revision();
  saved_calibrations_ = graph().calibrations();
  saved_bodies_ = graph().bodies();
}

void StoredMap::read_graph() {
  const auto add = [this](const auto& value) { graph().add(value); };
  saved_runs_ = read_list<Run>(tables_, MapTable::runs, add);
  saved_vertices_ = read_list<Vertex>(tables_, MapTable::vertices, add);
  saved_edges_ = read_list<Edge>(tables_, MapTable::edges, add);
  VertexId ways = 0;
  read_list<Way>(tables_, MapTable::ways, [&](const Way& way) { graph().set_way(ways++, way); });
  if (ways < saved_vertices_)
    tables_.decode({MapTable::ways, ways}, nullptr, {});  // Names the loss
  read_list<Labels>(tables_, MapTable::labels, [this](const Labels& labels) {
    for (const auto& [name, spot] : labels.places) graph().set_place(name, spot);
    graph().set_anchor(labels.anchor);
  });
  // Version 1 has only the limits of whole ways, which `set_way` has made into rules.
  tables_.read_all(MapTable::markings, [this](std::int64_t row, std::string_view bytes) {
    Undo stored = Encoding<Undo>::decode(bytes);
    if (row == kEarlierMarkings.second)
      return graph().set_markings(graph().markings(), std::move(stored));
    stored.markings.places = graph().places();
    graph().set_markings(std::move(stored.markings), std::nullopt);
  });
  tables_.read_all(MapTable::calibrations, [this](std::int64_t run, std::string_view bytes) {
    graph().set_calibration(static_cast<RunId>(run), Encoding<SensorCalibration>::decode(bytes));
  });
  tables_.read_all(MapTable::bodies, [this](std::int64_t run, std::string_view bytes) {
    graph().set_body(static_cast<RunId>(run), decode_body(bytes));
  });
  tables_.read_all(MapTable::notes, [this](std::int64_t vertex, std::string_view bytes) {
    graph().set_notes(static_cast<VertexId>(vertex), Encoding<VertexNotes>::decode(bytes));
  });
  tables_.read_all(MapTable::experiences, [this](std::int64_t row, std::string_view bytes) {
    graph().set_experience({static_cast<VertexId>(row / kSlotsInRowId),
                            static_cast<std::uint8_t>(row % kSlotsInRowId)},
                           Encoding<Experience>::decode(bytes));
  });
}

Record StoredMap::load(Row row) const {
  const std::optional<Record> unsaved = writes_.find(row);
  return unsaved ? *unsaved : tables_.read(row);
}

StoredView StoredMap::load(ViewId view) const {
  if (!view.slot) return {.submap = load(Row{MapTable::submaps, view.vertex})};
  const std::int64_t id = row_of({view.vertex, *view.slot});
  const std::optional<Record> submap = writes_.find({MapTable::views, id});
  const std::optional<Record> experience = writes_.find({MapTable::experiences, id});
  if (submap && experience) return {*submap, *experience};
  StoredView stored;
  tables_.read_together([&] {
    stored = {tables_.read({MapTable::views, id}), tables_.read({MapTable::experiences, id})};
  });
  return stored;
}

StoredView StoredMap::fetch(ViewId view) const {
  const std::optional<StoredView> at_hand = views_ ? views_->find(view) : std::nullopt;
  return at_hand ? *at_hand : load(view);
}

std::vector<Pose3> StoredMap::path(VertexId vertex) const {
  const Row row{MapTable::paths, vertex};
  return decoded(tables_, row, views_ ? paths_[vertex] : load(row),
                 Encoding<std::vector<Pose3>>::decode);
}

Submap StoredMap::submap(VertexId vertex) const {
  return decoded(tables_, {MapTable::submaps, vertex}, fetch({vertex}).submap, decode_submap);
}

Submap StoredMap::experience_submap(ExperienceId id) const {
  const StoredView view = fetch({id.vertex, id.slot});
  // With the pose of the one before it, a newer submap would misplace the robot.
  const Experience stored = decoded(tables_, {MapTable::experiences, row_of(id)}, view.experience,
                                    Encoding<Experience>::decode);
  const Experience& known = graph().experiences().at(id);
  if (stored.run != known.run || stored.t != known.t) {
    throw InputError("another process has replaced this experience");
  }
  return decoded(tables_, {MapTable::views, row_of(id)}, view.submap, decode_submap);
}

void StoredMap::store_path(VertexId vertex, const std::vector<Pose3>& path) {
  const Record record = record_of(Encoding<std::vector<Pose3>>::encode(path));
  writes_.put({MapTable::paths, vertex}, record);
  if (views_) paths_[vertex] = record;
}

void StoredMap::put_submap(VertexId vertex, const Submap& submap) {
  const Record record = record_of(encode_submap(submap));
  writes_.put({MapTable::submaps, vertex}, record);
  if (views_) views_->replace({vertex}, {.submap = record});
}

void StoredMap::store_experience_submap(ExperienceId id, const Submap* submap) {
  StoredView view;
  if (submap != nullptr) {
    view = {record_of(encode_submap(*submap)),
            record_of(Encoding<Experience>::encode(graph().experiences().at(id)))};
  }
  writes_.put({MapTable::experiences, row_of(id)}, view.experience);
  writes_.put({MapTable::views, row_of(id)}, view.submap);
  if (views_) views_->replace({id.vertex, id.slot}, view);
}

void StoredMap::put_graph() {
  put_new(writes_, MapTable::runs, graph().runs(), saved_runs_);
  put_new(writes_, MapTable::vertices, graph().vertices(), saved_vertices_);
  put_new(writes_, MapTable::edges, graph().edges(), saved_edges_);
  for (const VertexId vertex : graph().take_changed_ways()) {
    writes_.put({MapTable::ways, vertex}, record_of(Encoding<Way>::encode(graph().ways()[vertex])));
    if (const VertexNotes& notes = graph().notes()[vertex]; notes.gnss || notes.grade)
      writes_.put({MapTable::notes, vertex}, record_of(Encoding<VertexNotes>::encode(notes)));
  }
  for (const auto& [run, calibration] : graph().calibrations()) {
    if (std::exchange(saved_calibrations_[run], calibration) == calibration) continue;
    writes_.put({MapTable::calibrations, run},
                record_of(Encoding<SensorCalibration>::encode(calibration)));
  }
  for (const auto& [run, body] : graph().bodies()) {
    if (saved_bodies_[run].corners() == body.corners()) continue;
    saved_bodies_[run] = body;
    writes_.put({MapTable::bodies, run}, record_of(encode_body(body)));
  }
  if (std::string labels = labels_of(graph()); labels != saved_labels_) {
    writes_.put({MapTable::labels, 0}, record_of(labels));
    saved_labels_ = std::move(labels);
  }
  if (saved_markings_ != graph().markings_revision()) put_markings(graph());
}

void StoredMap::put_markings(const PoseGraph& source) {
  Undo present{.markings = source.markings()};
  present.markings.places.clear();
  const std::optional<Undo>& undo = source.undo();
  writes_.put(kPresentMarkings, record_of(Encoding<Undo>::encode(std::move(present))));
  writes_.put(kEarlierMarkings, undo ? record_of(Encoding<Undo>::encode(*undo)) : nullptr);
  saved_markings_ = source.markings_revision();
}

void StoredMap::commit() {
  if (graph().vertices().empty()) return;
  put_graph();
  writes_.commit();
}

void StoredMap::checkpoint() {
  if (graph().vertices().empty()) return;
  put_graph();
  writes_.hand_over();
}

// Paths are small, and a new route needs a hundred metres of them at once.
void StoredMap::go_live() const {
  if (views_) return;
  for (VertexId vertex = 0; vertex < graph().vertices().size(); ++vertex) {
    paths_[vertex] = load(Row{MapTable::paths, vertex});
  }
  if (tables_.is_writable()) writes_.share_with_readers();
  views_ = std::make_unique<ReadAhead>([this](ViewId view) { return load(view); });
}

void StoredMap::read_ahead(std::span<const ViewId> views) const {
  if (views_) views_->want(views);
}

bool StoredMap::is_at_hand(ViewId view, double& patience) const {
  return !views_ || views_->await(view, patience);
}

void StoredMap::take_back(const PoseGraph& before) {
  views_.reset();
  writes_.stop();
  if (before.vertices().empty()) return tables_.remove_file();
  writes_.drop_open();
  const auto drop = [this](MapTable table, std::size_t from, std::size_t to) {
    for (; from < to; ++from) writes_.put({table, from}, nullptr);
  };
  for (const MapTable table : {MapTable::runs, MapTable::calibrations, MapTable::bodies})
    drop(table, before.runs().size(), saved_runs_);
  drop(MapTable::edges, before.edges().size(), saved_edges_);
  for (const MapTable table :
       {MapTable::vertices, MapTable::ways, MapTable::paths, MapTable::submaps, MapTable::notes}) {
    drop(table, before.vertices().size(), saved_vertices_);
  }
  if (saved_markings_ != before.markings_revision()) put_markings(before);
  if (saved_labels_ != labels_of(before)) {
    writes_.put({MapTable::labels, 0}, record_of(labels_of(before)));
  }
  writes_.commit();
}

}  // namespace retrace::store

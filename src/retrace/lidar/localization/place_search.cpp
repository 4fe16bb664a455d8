#include "retrace/lidar/localization/place_search.hpp"

#include <fmt/core.h>

#include "retrace/lidar/scans/registration.hpp"
#include "retrace/map/upkeep.hpp"

namespace retrace::lidar {
namespace {

constexpr std::size_t kPlanarSubmapsPerStep = 64;
constexpr std::size_t kCloudSubmapsPerStep = 16;
constexpr std::size_t kMostExamined = 12;
/// Foliage and sparse beams never fit fully, and in 3D a wrong place fits far worse.
constexpr double kAllowanceFor3d = 0.15;
/// By how much the best place must beat every other.
constexpr double kLeastLead = 0.12;
/// How much less a place may score where the robot was expected, and how near that must be, m.
constexpr double kFavour = 0.5;
constexpr double kExpectedWithin = 1.5;
/// What odometry may drift between two passes of one place, as a share of the way between them.
constexpr double kDriftAllowance = 0.01;

/// The share of the submap's upright points in view that the scan sees straight through.
double contradicted_share(const SurfaceMap& submap, const Pose3& T_vertex_robot,
                          const RangeImage& image) {
  const PointTransform to_robot(T_vertex_robot.inverse());
  double present = 1;
  double absent = 0;
  for (const Voxel& voxel : spread(submap.grid().voxels(), 4000)) {
    if (!submap.planar() && !is_upright(submap.grid(), voxel.mean)) continue;
    const Testimony said =
        image.testimony(to_robot(voxel.mean), static_cast<float>(0.1 + submap.cell()));
    if (said == Testimony::present) ++present;
    if (said == Testimony::absent) ++absent;
  }
  return absent / (present + absent);
}

/// The share of the fit that is lost by sliding along the least certain direction.
double slide_loss(std::span<const ScanSample> samples, SurfaceMap& submap,
                  const Registration& found) {
  if (found.weak_directions > 0) return -1;
  const Covariance& c = found.T_map_robot.covariance;
  const Vec2 slide = 5 * submap.cell() * unit_vector(std::atan2(2 * c[1], c[0] - c[7]) / 2);
  const auto fit_after = [&](Vec2 shift) {
    return fit_of(samples, submap, found.T_map_robot.mean * Pose3::from_planar({shift}));
  };
  return found.fit - (fit_after(slide) + fit_after(-slide)) / 2;
}

}  // namespace

PlaceSearch::PlaceSearch(map::Reader map, const Scan& scan, std::vector<VertexId> vertices,
                         std::optional<VertexId> preferred, double least_score)
    : map_(map),
      samples_(scan.samples),
      planar_(scan.returns.planar),
      sensor_height_(scan.returns.sensor.z),
      image_(scan.returns),
      correlator_(scan),
      unsearched_(std::move(vertices)),
      preferred_(preferred),
      least_score_(least_score - (planar_ ? 0 : kAllowanceFor3d)) {}

std::optional<SearchResult> PlaceSearch::advance() {
  const std::size_t budget = planar_ ? kPlanarSubmapsPerStep : kCloudSubmapsPerStep;
  // This step's share and the next one's.
  std::vector<ViewId> soon;
  for (std::size_t i = 1; i <= std::min(2 * budget, unsearched_.size()); ++i) {
    for (const ViewId view : views_of(unsearched_[unsearched_.size() - i])) soon.push_back(view);
  }
  map_.read_ahead(soon);

  for (std::size_t i = 0; i < budget && !unsearched_.empty(); ++i) {
    // A vertex is done whole or not at all, since a read may be late.
    std::vector<std::pair<ViewId, Submap>> views;
    for (const ViewId view : views_of(unsearched_.back())) {
      views.emplace_back(view, map_.view(view.vertex, view.slot));
    }
    unsearched_.pop_back();
    for (const auto& [view, submap] : views) correlate(view, submap);
  }
  if (!unsearched_.empty()) return std::nullopt;
  return decide();
}

/// The taught one, and the newest.
std::vector<ViewId> PlaceSearch::views_of(VertexId vertex) const {
  const std::vector<ExperienceId> later = map::oldest_first(map_.graph(), vertex);
  if (later.empty()) return {{vertex}};
  return {{vertex}, {vertex, later.back().slot}};
}

void PlaceSearch::correlate(ViewId view, const Submap& submap) {
  const auto [vertex, slot] = view;
  const SurfaceMap surfaces(submap.points, submap.cell, planar_);
  for (const Correlator::Peak& peak : correlator_.peaks(surfaces.grid(), lift_at(vertex))) {
    Pose3 pose = Pose3::from_planar(peak.T_vertex_robot);
    pose.position.z = lift_at(vertex);
    peaks_.push_back({.fix = {vertex, {.mean = pose}}, .slot = slot, .score = peak.score});
  }
}

/// Zero, unless one of the two drives had no robot file and so took the sensor for its origin.
double PlaceSearch::lift_at(VertexId vertex) const {
  const PoseGraph& graph = map_.graph();
  const double taught = graph.runs()[graph.vertices()[vertex].run].T_robot_sensor.position.z;
  return planar_ || (taught != 0 && sensor_height_ != 0) ? 0 : taught - sensor_height_;
}

bool PlaceSearch::is_same_place(const Fix& a, const Fix& b, double tolerance) const {
  const auto agree = [&](const Pose3& T_a_b, double drift) {
    const Pose3 gap = a.T_vertex_robot.mean.inverse() * T_a_b * b.T_vertex_robot.mean;
    return std::hypot(gap.position.x, gap.position.y, gap.position.z / 2) < tolerance + drift &&
           std::abs(gap.planar().yaw) < 0.2 + std::min(drift / 20, 0.3);
  };
  const PoseGraph& graph = map_.graph();
  const Vertex& first = graph.vertices()[a.vertex];
  const Vertex& second = graph.vertices()[b.vertex];
  const double way = first.run == second.run ? std::abs(first.travelled - second.travelled)
                                             : first.travelled + second.travelled;
  if (agree(first.T_map_vertex.inverse() * second.T_map_vertex, kDriftAllowance * way)) return true;
  // Across a merge the display frame has a gap, but the edges do not.
  const bool has_loops = graph.edges().size() >= graph.vertices().size();
  if (!has_loops || a.vertex == b.vertex) return false;
  constexpr int kHopsInView = 10;
  const std::vector<PoseGraph::Neighbour> near = graph.around(a.vertex, kHopsInView);
  return std::any_of(near.begin(), near.end(), [&](const PoseGraph::Neighbour& other) {
    return other.id == b.vertex && agree(other.T_origin_vertex.mean, 0);
  });
}

bool PlaceSearch::is_where_expected(const Fix& fix) const {
  return std::any_of(expected_.begin(), expected_.end(), [&](const PoseGraph::Neighbour& other) {
    return other.id == fix.vertex &&
           length_of(other.T_origin_vertex.mean * fix.T_vertex_robot.mean) < kExpectedWithin;
  });
}

/// Lower for the better of two vertices from which to describe one place.
double PlaceSearch::remoteness(const Fix& fix) const {
  const Pose3& pose = fix.T_vertex_robot.mean;
  constexpr double kToAnotherRun = 10;
  const Vertex& vertex = map_.graph().vertices()[fix.vertex];
  const Vertex& wanted = map_.graph().vertices()[preferred_.value_or(fix.vertex)];
  const double way =
      vertex.run == wanted.run ? std::abs(vertex.travelled - wanted.travelled) : kToAnotherRun;
  return length_of(pose) + turn_of(pose) + 0.3 * way;
}

std::vector<PlaceSearch::Candidate> PlaceSearch::shortlist() {
  std::stable_sort(peaks_.begin(), peaks_.end(),
                   [](const Candidate& a, const Candidate& b) { return a.score > b.score; });
  std::vector<Candidate> places;
  for (const Candidate& peak : peaks_) {
    if (peak.score < 0.75 * peaks_.front().score) break;
    const auto same = std::find_if(places.begin(), places.end(), [&](const Candidate& place) {
      return is_same_place(place.fix, peak.fix, 2.2 * correlator_.resolution());
    });
    if (same == places.end()) {
      if (places.size() < kMostExamined) places.push_back(peak);
    } else if (peak.score > 0.9 * same->score && remoteness(peak.fix) < remoteness(same->fix)) {
      same->fix = peak.fix;
      same->slot = peak.slot;
    }
  }
  // On a large map, a changed place may correlate worse than a dozen strangers.
  const auto is_expected = [this](const Candidate& peak) { return is_where_expected(peak.fix); };
  if (std::none_of(places.begin(), places.end(), is_expected)) {
    const auto expected = std::find_if(peaks_.begin(), peaks_.end(), is_expected);
    if (expected != peaks_.end()) places.push_back(*expected);
  }
  return places;
}

PlaceSearch::Candidate PlaceSearch::examine(const Candidate& place) const {
  const Fix& rough = place.fix;
  const Submap submap = map_.view(rough.vertex, place.slot);
  SurfaceMap surfaces(submap.points, submap.cell, planar_);
  const double across = correlator_.resolution();
  const double tilt = planar_ ? 0 : 0.1;
  const Registration found = register_scan(
      samples_, surfaces,
      {.T_map_robot = {rough.T_vertex_robot.mean,
                       diagonal_covariance({.linear = {across, across, planar_ ? 0 : across},
                                            .angular = {tilt, tilt, 0.04}})}});
  return {.fix = {rough.vertex, found.T_map_robot},
          .score = found.fit - contradicted_share(surfaces, found.T_map_robot.mean, image_),
          .fit = found.fit,
          .slide_loss = slide_loss(samples_, surfaces, found)};
}

SearchResult PlaceSearch::decide() {
  std::vector<Candidate> places = shortlist();
  for (Candidate& place : places) place = examine(place);
  const auto best =
      std::max_element(places.begin(), places.end(),
                       [](const Candidate& a, const Candidate& b) { return a.score < b.score; });
  const bool is_favoured =
      best != places.end() && best->score < least_score_ && is_where_expected(best->fix);
  if (best == places.end() || best->score < least_score_ - (is_favoured ? kFavour : 0)) {
    return {.reason = "nowhere on the map looks like this place"};
  }
  // The walls of one corridor fit those of any other, so it is the doors and corners that must
  // agree: sliding must lose about as much as the fit leaves unexplained.
  const double least_loss = 0.7 * (1 - best->fit);
  if (best->slide_loss < (is_favoured ? std::min(least_loss, 0.4 * best->fit) : least_loss)) {
    return {.reason = "nothing in view fixes the position in every direction"};
  }
  const auto rivals = std::count_if(places.begin(), places.end(), [&](const Candidate& place) {
    return place.score > best->score - (is_favoured ? 2 : 1) * kLeastLead &&
           !is_same_place(place.fix, best->fix, 0.25);
  });
  if (rivals > 0) {
    return {.reason = fmt::format("{} places on the map look like this one", rivals + 1)};
  }
  return {.fix = best->fix};
}

}  // namespace retrace::lidar

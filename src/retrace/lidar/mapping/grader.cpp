#include "retrace/lidar/mapping/grader.hpp"

#include "retrace/map/grades.hpp"

namespace retrace::lidar {
namespace {

constexpr double kBetweenSearches = 3.5;
constexpr std::size_t kProbesAVertex = 3;
/// A teach has its own work to do in each step, so a search gets less than a lost robot's.
constexpr int kGradingPace = 16;
/// With more waiting, the oldest is finished at once.
constexpr std::size_t kMostWaiting = 12;
constexpr double kMostGhosts = 0.25;

}  // namespace

Grader::Grader(map::RunWriter& run, map::Reader map, const LidarOptions& options)
    : run_(run), views_(map), options_(options) {
  options_.search_pace = kGradingPace;
}

void Grader::add(const OdometryStep& step, VertexId first_incomplete) {
  if (step.scan && step.scan->is_usable() && !step.is_unfit_to_map) keep(*step.scan);
  // A search also reads the next vertex's submap.
  const auto is_due = [&] {
    return !subjects_.empty() && subjects_.front().vertex + 1 < first_incomplete;
  };
  map::unless_late([&] {
    if (is_due()) work();
    while (is_due() && subjects_.size() > kMostWaiting) work();
  });
}

void Grader::finish() {
  // There is no next step at which to try a late submap again.
  views_ = PlaceViews(views_.map().ungated());
  while (!subjects_.empty()) work();
}

Grader::Signature Grader::signature_of(const Scan& scan) {
  Signature shares{};
  const auto upright = std::ranges::count(scan.samples, true, &ScanSample::upright);
  for (const ScanSample& sample : scan.samples) {
    if (!sample.upright) continue;
    const double bin = 3 * std::log2(1 + norm(from_above(sample.position)));
    for (auto i = static_cast<std::size_t>(bin); i < shares.size(); ++i)
      shares[i] += 1 / static_cast<float>(upright);
  }
  return shares;
}

void Grader::keep(const Scan& scan) {
  const Fix fix = run_.fix();
  const double stride = scan.returns.planar ? 0.6 : 1.2;
  if (subjects_.empty() || subjects_.back().vertex != fix.vertex) {
    Subject& subject = subjects_.emplace_back(Subject{.vertex = fix.vertex});
    if (!scan_kept_at_ || run_.travelled() > *scan_kept_at_ + kBetweenSearches) {
      scan_kept_at_ = run_.travelled();
      subject.scan = scan;
      subject.signature = signature_of(scan);
    }
  } else if (subjects_.back().probes.size() == kProbesAVertex ||
             run_.travelled() < probed_at_ + stride) {
    return;
  }
  probed_at_ = run_.travelled();
  subjects_.back().probes.push_back({scan.samples, fix.T_vertex_robot.mean});
}

void Grader::work() {
  const Subject& subject = subjects_.front();
  if (!search_) {
    measure_blur(subject);
    if (subject.scan)
      search_.emplace(views_, *subject.scan, suspects_for(subject), Clues{}, subject.vertex,
                      options_);
  }
  if (search_) {
    const std::optional<Verdict> verdict = search_->advance(views_);
    if (!verdict) return;
    note_twins(subject.vertex, *verdict);
    // A wall that was drawn twice is sharp, but the scans pass through one of its copies.
    if (verdict->winner && verdict->winner->evidence.contradicted > kMostGhosts)
      map::regrade(run_.map().graph(), subject.vertex,
                   [](Grade& grade) { grade.is_blurred = true; });
    searched_.emplace_back(subject.vertex, subject.signature);
    search_.reset();
  }
  subjects_.pop_front();
}

void Grader::measure_blur(const Subject& subject) {
  const Submap submap = views_.map().submap(subject.vertex);
  const bool planar = views_.map().graph().runs()[run_.id()].sensor == Sensor::laser;
  SurfaceMap surfaces(submap.points, submap.cell, planar);
  const Covariance loose = diagonal_covariance({{0.05, 0.05, 0.05}, {0.02, 0.02, 0.02}});
  std::vector<float> blurs;
  for (const auto& [samples, taken] : subject.probes) {
    const Registration found = register_scan(samples, surfaces, {.T_map_robot = {taken, loose}});
    const double shift = length_of(taken.inverse() * found.T_map_robot.mean);
    blurs.push_back(static_cast<float>(std::hypot(found.blur, shift)));
  }
  map::regrade(run_.map().graph(), subject.vertex, [&](Grade& grade) {
    grade.blur = quantile(blurs, 0.5);
    grade.is_blurred = grade.blur > (planar ? 0.035 : 0.4 * submap.cell);
  });
}

/// Its own neighbours, and the few earlier places of this teach whose scans were most like its own.
std::vector<VertexId> Grader::suspects_for(const Subject& subject) const {
  constexpr std::ptrdiff_t kSuspects = 3;
  constexpr float kUnlike = 0.8F;
  const PoseGraph& graph = views_.map().graph();
  std::vector<std::pair<float, VertexId>> alike;
  for (const auto& [vertex, signature] : searched_) {
    float difference = 0;
    for (std::size_t i = 0; i < signature.size(); ++i)
      difference += std::abs(signature[i] - subject.signature[i]);
    if (difference < kUnlike) alike.emplace_back(difference, vertex);
  }
  const auto end = alike.begin() + std::min(kSuspects, std::ssize(alike));
  std::partial_sort(alike.begin(), end, alike.end());
  std::vector<VertexId> suspects{subject.vertex};
  if (graph.edge_after(subject.vertex) != nullptr) suspects.push_back(subject.vertex + 1);
  for (auto one = alike.begin(); one != end; ++one) suspects.push_back(one->second);
  return suspects;
}

void Grader::note_twins(VertexId vertex, const Verdict& verdict) {
  if (verdict.rivals.size() < 2) return;
  PoseGraph& graph = run_.map().graph();
  std::vector<VertexId> twins{vertex};
  for (const Fix& rival : verdict.rivals) twins.push_back(rival.vertex);
  for (const VertexId twin : twins) {
    if (graph.vertices()[twin].run != run_.id()) continue;
    // It stands for the way to the next vertex that is searched for.
    const double end = graph.vertices()[twin].travelled + kBetweenSearches;
    for (VertexId id = twin; id < graph.vertices().size() && graph.vertices()[id].travelled < end;
         ++id)
      map::regrade(graph, id, [](Grade& grade) { grade.has_twin = true; });
  }
}

}  // namespace retrace::lidar

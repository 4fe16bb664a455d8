#include "retrace/lidar/localization/evidence.hpp"

#include <array>

#include "retrace/lidar/localization/shapes.hpp"
#include "retrace/lidar/scans/registration.hpp"

namespace retrace::lidar {
namespace {

constexpr int kFewestPosts = 10;
/// Foliage and sparse beams never fit fully, and in 3D a wrong place fits far worse.
constexpr double kAllowanceFor3d = 0.15;

void weigh_scan(const Witness& scan, PlaceView& view, const Pose3& T_vertex_robot,
                Evidence& evidence) {
  // Far away, a fraction of a degree is more than a voxel.
  constexpr double kSlackAMetre = 0.005;
  constexpr double kSlackFrom = 12;
  constexpr double kWhereUnseen = 0.5;
  const PointTransform to_vertex(T_vertex_robot);
  std::vector<Evidence::Count> pieces(scan.pieces);
  double judged = 0;
  for (std::size_t i = 0; i < scan.samples.size(); ++i) {
    if (scan.piece_of[i] < 0) continue;
    const Point3f point = to_vertex(scan.samples[i].position);
    const double far = scan.planar ? norm(scan.samples[i].position) - kSlackFrom : 0;
    Evidence::Count& piece = pieces[scan.piece_of[i]];
    ++judged;
    ++piece.present;
    if (lies_on(view.surfaces(), point, kSlackAMetre * std::max(far, 0.0))) {
      ++evidence.fit;
      continue;
    }
    piece.absent += view.was_clear(point) ? 1 : kWhereUnseen;
    if (!scan.is_on_wall.empty() && scan.is_on_wall[i]) ++evidence.strange_walls;
  }
  evidence.fit /= std::max(judged, 1.0);
  evidence.strange_walls /= std::max(judged, 1.0);
  evidence.pieces = scan.pieces;
  for (const Evidence::Count& piece : pieces) evidence.unexplained += piece.absent / piece.present;
}

/// A row of pallets is a wall too, but what lies behind one that has gone is close behind it.
bool is_seen_far_through(const Witness& scan, Point3f point, Vec2 normal) {
  constexpr double kDepth = 1.5;
  const Point3f ray = point - scan.image.sensor();
  const double facing = std::max(std::abs(dot(from_above(ray), normal)) / norm(ray), 0.2);
  const auto further = static_cast<float>(kDepth / facing / norm(ray));
  return scan.image.testimony(point + further * ray, 0) == Testimony::absent;
}

void weigh_map(const Witness& scan, PlaceView& view, const Pose3& T_vertex_robot,
               Evidence& evidence) {
  constexpr double kWeightOfFleeting = 0.25;
  struct Piece {
    Evidence::Count walls;
    Evidence::Count things;
    double marks = 0;
  };
  const Pose3 T_robot_vertex = T_vertex_robot.inverse();
  const PointTransform to_robot(T_robot_vertex);
  const Vec2 heading = T_robot_vertex.planar().heading();
  const auto tolerance = static_cast<float>(0.1 + view.surfaces().cell());
  std::vector<Piece> pieces(view.pieces());
  Evidence::Count all{.present = 1};
  for (const PlaceView::Mark& mark : view.marks()) {
    const Point3f point = to_robot(mark.position);
    const Testimony said = scan.image.testimony(point, tolerance);
    if (said == Testimony::none) continue;
    Piece& piece = pieces[mark.piece];
    ++piece.marks;
    const bool lasts = mark.permanence == Permanence::lasting;
    if (said == Testimony::present) {
      ++all.present;
      ++(lasts || mark.line.may_be_wall() ? piece.walls : piece.things).present;
      continue;
    }
    const double weight = mark.permanence == Permanence::fleeting ? kWeightOfFleeting : 1;
    const bool is_wall =
        lasts &&
        (!scan.planar || is_seen_far_through(scan, point, rotate(mark.line.normal, heading)));
    all.absent += weight;
    (is_wall ? piece.walls : piece.things).absent += weight;
  }
  evidence.contradicted = all.absent_share();
  for (const Piece& piece : pieces) {
    // One stray point is not a thing.
    const double share = 1 / std::max(piece.marks, 2.0);
    evidence.walls.present += share * piece.walls.present;
    evidence.walls.absent += share * piece.walls.absent;
    evidence.things.present += share * piece.things.present;
    evidence.things.absent += share * piece.things.absent;
  }
}

// Rows are planted to a few centimetres, which a voxel hides and a trunk's middle shows. What all
// the posts share is taken out first: a shift, a turn, and that each is seen from its near side.
std::vector<float> post_misses(const Witness& scan, const PlaceView& view,
                               const Pose2& T_vertex_robot) {
  struct Pair {
    std::size_t index = 0;
    Vec2 miss;
    std::array<Vec2, 4> shared;
    double weight = 0;
  };
  const Vec2 heading = T_vertex_robot.heading();
  std::vector<Pair> pairs;
  for (std::size_t i = 0; i < scan.posts.size(); ++i) {
    const Vec2 seen = T_vertex_robot.position + rotate(scan.posts[i], heading);
    const std::optional<Vec2> taught = view.post_near(seen);
    if (!taught) continue;
    const Vec2 ray = scan.posts[i] - from_above(scan.image.sensor());
    const double range = std::max(norm(ray), 0.1);
    pairs.push_back({.index = i,
                     .miss = unrotate(seen - *taught, heading),
                     .shared = {{{1, 0}, {0, 1}, left_of(ray), (1 / range) * ray}},
                     .weight = 1 / (2 * square(0.012 + 0.001 * range))});
  }
  std::vector<float> misses(scan.posts.size(), -1);
  if (std::ssize(pairs) < kFewestPosts) return misses;
  for (int round = 0; round < 16; ++round) {
    double pull = 0;
    double stiffness = 0;
    for (const Pair& pair : pairs) {
      const Vec2 shared = pair.shared[round % 4];
      pull += pair.weight * dot(shared, pair.miss);
      stiffness += pair.weight * dot(shared, shared);
    }
    for (Pair& pair : pairs) pair.miss = pair.miss - (pull / stiffness) * pair.shared[round % 4];
  }
  constexpr double kOutlier = 25;
  for (const Pair& pair : pairs)
    misses[pair.index] =
        static_cast<float>(std::min(pair.weight * dot(pair.miss, pair.miss), kOutlier));
  return misses;
}

/// Positive where the first fits the posts that both have more closely.
double lead_by_posts(const Evidence& first, const Evidence& second) {
  constexpr double kWorth = 0.4;
  // Two views of equal posts differ by this much from their own noise.
  constexpr double kChanceRatio = 1.3;
  constexpr double kNoise = 0.5;
  double count = 0;
  double first_sum = 0;
  double second_sum = 0;
  for (std::size_t i = 0; i < first.post_misses.size(); ++i) {
    if (first.post_misses[i] < 0 || second.post_misses[i] < 0) continue;
    ++count;
    first_sum += first.post_misses[i] + kNoise;
    second_sum += second.post_misses[i] + kNoise;
  }
  if (count < kFewestPosts) return 0;
  const double ratio = std::log(second_sum / first_sum);
  return std::copysign(
      kWorth * (count - 4) * std::max(std::abs(ratio) - std::log(kChanceRatio), 0.0), ratio);
}

}  // namespace

Witness::Witness(const Scan& scan)
    : planar(scan.returns.planar),
      cell(scan.cell),
      samples(scan.samples),
      image(scan.returns, 0.5F) {
  constexpr int kEnoughUpright = 30;
  const bool judges_all = std::ranges::count(samples, true, &ScanSample::upright) < kEnoughUpright;
  VoxelGrid grid(piece_size(cell, planar));
  for (const ScanSample& sample : samples)
    piece_of.push_back(judges_all || sample.upright ? grid.add(sample.position) : -1);
  pieces = static_cast<int>(grid.voxels().size());
  if (planar) posts = find_posts(scan.returns.points);
}

void Witness::find_walls() {
  if (!planar) return;
  SurfaceMap own(cell, true);
  for (const ScanSample& sample : samples) own.add(sample.position);
  const std::vector<Straight> lines = find_straights(own);
  for (const ScanSample& sample : samples) {
    const int voxel = own.grid().nearest(sample.position, 1);
    is_on_wall.push_back(voxel >= 0 && lines[voxel].is_wall());
  }
}

double Evidence::post_scatter() const {
  double sum = 0;
  int count = 0;
  for (const float miss : post_misses) {
    sum += std::max(miss, 0.0F);
    count += static_cast<int>(miss >= 0);
  }
  return count >= kFewestPosts ? sum / count : 0;
}

Evidence weigh(const Witness& scan, PlaceView& view, const Pose3& T_vertex_robot) {
  Evidence evidence{.post_misses = post_misses(scan, view, T_vertex_robot.planar())};
  weigh_scan(scan, view, T_vertex_robot, evidence);
  weigh_map(scan, view, T_vertex_robot, evidence);
  return evidence;
}

Standing standing_of(const Evidence& evidence, double least_fit, bool planar,
                     double blur_in_cells) {
  // Below the setting, for a place that has changed or is much hidden.
  constexpr double kAllowanceForChange = 0.45;
  constexpr double kAllowanceIfExpected = 0.55;
  constexpr double kFewestThings = 5;
  // A match by chance scatters over all of its tolerance.
  constexpr double kChanceBlur = 0.4;
  const double least = least_fit - (planar ? 0 : kAllowanceFor3d);
  const Evidence::Count& things = evidence.things;
  // The next aisle has the same walls, and none of the same things.
  const bool may_be_twin = things.absent >= 1 && things.absent_share() > 0.7;
  if (evidence.score() >= least && !may_be_twin && !evidence.lacks_walls(kMissingWalls))
    return Standing::plain;
  if (evidence.lacks_walls(2.5 * kMissingWalls)) return Standing::refuted;
  if (evidence.fit >= std::max(least - kAllowanceForChange, 0.3) && evidence.strange_walls < 0.15 &&
      things.present >= kFewestThings && !may_be_twin && blur_in_cells < kChanceBlur)
    return Standing::changed;
  return evidence.fit >= std::max(least - kAllowanceIfExpected, 0.2) ? Standing::possible
                                                                     : Standing::refuted;
}

// A piece tells the more, the less the better place has itself changed. Neighbouring pieces share
// their fate, so each counts for half.
double lead_of(const Evidence& better, const Evidence& worse) {
  constexpr double kAgainstChance = 0.5;
  const double change = std::clamp(std::min(better.fault_share(), worse.fault_share()), 0.04, 0.45);
  const double worth = (std::log((1 - change) / change) + kAgainstChance) / 2;
  return worth * (worse.faults() - better.faults()) + lead_by_posts(better, worse);
}

}  // namespace retrace::lidar

#include "retrace/lidar/localization/correlation.hpp"

namespace retrace::lidar {
namespace {

// Sizes are fixed, and scores fit a byte, so that the compiler adds whole rows at once.
constexpr int kWindow = 32;      // Positions along each axis
constexpr int kPointReach = 62;  // Cells from the robot to its farthest point
constexpr int kGridSide = kWindow + 2 * kPointReach + 4;
constexpr int kHeadings = 144;
constexpr std::size_t kMostVoters = 84;
constexpr int kFullVote = 3;
constexpr std::size_t kPeaksPerSubmap = 64;

using Votes = std::array<std::uint8_t, std::size_t{kWindow} * kWindow>;

/// Tree crowns and eaves would cover everything from above.
bool is_at_eye_level(float z, double sensor_z) { return std::abs(z - sensor_z - 0.5) < 2; }

int nearest_cell(double coordinate, double resolution) {
  return static_cast<int>(std::lrint(coordinate / resolution));
}

// It shares nothing between threads, and checked byte by byte would be a hundred times slower.
[[gnu::no_sanitize_thread]] Votes count_votes(const std::vector<std::uint8_t>& grid,
                                              std::span<const int> offsets) {
  Votes votes{};
  for (std::ptrdiff_t row = 0; row < kWindow; ++row) {
    std::uint8_t sums[kWindow]{};
    for (const int offset : offsets) {
      const std::uint8_t* cells = grid.data() + offset + row * kGridSide;
      for (int column = 0; column < kWindow; ++column) sums[column] += cells[column];
    }
    std::copy_n(sums, kWindow, votes.begin() + row * kWindow);
  }
  return votes;
}

void stamp(std::vector<std::uint8_t>& grid, int column, int row) {
  if (std::min(column, row) < 1 || std::max(column, row) > kGridSide - 2) return;
  for (int dy = -1; dy <= 1; ++dy) {
    for (int dx = -1; dx <= 1; ++dx) {
      std::uint8_t& vote = grid[(row + dy) * kGridSide + column + dx];
      vote = std::max(vote, static_cast<std::uint8_t>(kFullVote - dx * dx - dy * dy));
    }
  }
}

}  // namespace

Correlator::Correlator(const Scan& scan)
    : planar_(scan.returns.planar), sensor_height_(scan.returns.sensor.z) {
  VoxelGrid squares(2 * scan.cell);
  for (const ScanSample& sample : scan.samples) {
    if (!sample.upright || !is_at_eye_level(sample.position.z, sensor_height_)) continue;
    squares.add({sample.position.x, sample.position.y, 0});
  }
  std::vector<float> ranges{0};
  for (const Voxel& square : squares.voxels()) ranges.push_back(norm(square.mean));
  resolution_ = std::max(planar_ ? 0.25 : 0.4, 1.0 * quantile(ranges, 0.7) / kPointReach);

  std::vector<Vec2> voters;
  for (const Voxel& square : squares.voxels()) {
    if (norm(square.mean) <= kPointReach * resolution_) voters.push_back(from_above(square.mean));
  }
  voters = spread(voters, kMostVoters);
  points_ = voters.size();
  constexpr int kCorner = (kGridSide - kWindow) / 2;
  for (int heading = 0; heading < kHeadings; ++heading) {
    const Vec2 turn = unit_vector(2 * kPi * heading / kHeadings);
    for (const Vec2 voter : voters) {
      const Vec2 turned = rotate(voter, turn);
      offsets_.push_back((kCorner + nearest_cell(turned.y, resolution_)) * kGridSide + kCorner +
                         nearest_cell(turned.x, resolution_));
    }
  }
}

std::vector<std::uint8_t> Correlator::grid_of(const Submap& submap, double lift) const {
  std::vector<std::uint8_t> grid(std::size_t{kGridSide} * kGridSide);
  VoxelGrid voxels(submap.cell);
  if (!planar_) {
    for (const Point3f& point : submap.points) voxels.add(point);
  }
  for (const Point3f& point : submap.points) {
    if (planar_ || (is_at_eye_level(point.z, lift + sensor_height_) && is_upright(voxels, point))) {
      stamp(grid, kGridSide / 2 + nearest_cell(point.x, resolution_),
            kGridSide / 2 + nearest_cell(point.y, resolution_));
    }
  }
  return grid;
}

std::vector<Correlator::Peak> Correlator::peaks(const Submap& submap, double lift,
                                                double least_score) const {
  if (points_ == 0) return {};
  const std::vector<std::uint8_t> grid = grid_of(submap, lift);
  std::vector<Peak> all;
  const double full_score = kFullVote * static_cast<double>(points_);
  int most = 0;
  for (int heading = 0; heading < kHeadings; ++heading) {
    const Votes votes = count_votes(grid, std::span(offsets_).subspan(heading * points_, points_));
    std::uint8_t top = 0;
    for (const std::uint8_t vote : votes) top = std::max(top, vote);
    most = std::max<int>(most, top);
    const int worthy = std::max(most * 4 / 5, static_cast<int>(least_score * full_score));
    for (int i = 0; top >= worthy && i < std::ssize(votes); ++i) {
      if (votes[i] < worthy) continue;
      const int row = i / kWindow;
      const Vec2 cells{i % kWindow - kWindow / 2.0, row - kWindow / 2.0};
      all.push_back({{resolution_ * cells, wrap_angle(2 * kPi * heading / kHeadings)},
                     votes[i] / full_score});
    }
  }

  std::erase_if(all, [&](const Peak& peak) { return peak.score < 0.8 * most / full_score; });
  std::ranges::stable_sort(all, std::greater{}, &Peak::score);
  std::vector<Peak> best;
  for (const Peak& peak : all) {
    const auto is_beside = [&](const Peak& other) {
      const Pose2& a = peak.T_vertex_robot;
      const Pose2& b = other.T_vertex_robot;
      return distance(a.position, b.position) < 2.5 * resolution_ &&
             std::abs(wrap_angle(a.yaw - b.yaw)) < 0.25;
    };
    if (best.size() < kPeaksPerSubmap && std::ranges::none_of(best, is_beside))
      best.push_back(peak);
  }
  return best;
}

}  // namespace retrace::lidar

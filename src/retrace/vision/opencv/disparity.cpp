#include <algorithm>
#include <optional>

#include "retrace/vision/depth_image.hpp"
#include "retrace/vision/imaging.hpp"
#include "retrace/vision/opencv/matrices.hpp"

namespace retrace::vision {
namespace {

constexpr int kWindowRadius = 4;
constexpr int kMostDisparities = 160;
/// The best disparity must cost this much less than any that is not its neighbour.
constexpr float kUniqueness = 0.85F;
/// So that a window's cost fits in 16 bits.
constexpr double kSteepestGradient = 400;
constexpr int kLanes = 8;

/// The costs of one left window along a row of the right image.
struct RowCosts {
  int count = 0;
  std::array<std::uint16_t, kMostDisparities + 2 * kLanes> costs{};

  int best() const {
    return static_cast<int>(std::min_element(costs.begin(), costs.begin() + count) - costs.begin());
  }
  /// From the greatest down to -1.
  int disparity_of(int index) const { return count - 2 - index; }
};

class RowSearch {
 public:
  explicit RowSearch(const StereoPair& pair)
      : left_(grey_of(pair.left)),
        right_(grey_of(pair.right)),
        most_(std::clamp(static_cast<int>(pair.camera.fx * pair.camera.baseline / kNearestDepth), 8,
                         kMostDisparities)) {}

  /// Of these rows alone. Matching the horizontal gradient makes up for two cameras that expose
  /// differently.
  void prepare(cv::Range rows) {
    const auto fill = [rows](const cv::Mat& grey, cv::Mat& gradient) {
      if (gradient.empty()) gradient.create(grey.rows, grey.cols + kLanes + 1, CV_16S);
      gradient(rows, {grey.cols, gradient.cols}) = 0;
      cv::Mat part = gradient(rows, {0, grey.cols});
      cv::Sobel(grey.rowRange(rows), part, CV_16S, 1, 0);
      cv::min(part, kSteepestGradient, part);
      cv::max(part, -kSteepestGradient, part);
    };
    fill(left_, left_gradient_);
    fill(right_, right_gradient_);
  }

  bool has_room_at(cv::Point at, int rows = 0) const {
    const cv::Point margin(kWindowRadius + 1, kWindowRadius + rows);
    return cv::Rect(margin, cv::Point(left_.cols, left_.rows) - margin).contains(at);
  }

  RowCosts along(cv::Point at, int drop) const {
    RowCosts row{.count = std::min(most_, at.x - kWindowRadius) + 2};
    // Whole blocks, for the compiler to vectorize. The gradient's margin keeps them in the row.
    for (int block = 0; block < row.count; block += kLanes) {
      std::array<std::uint16_t, kLanes> sums{};
      for (int y = at.y - kWindowRadius; y <= at.y + kWindowRadius; ++y) {
        const auto* own = left_gradient_.ptr<std::int16_t>(y);
        const auto* other = right_gradient_.ptr<std::int16_t>(y + drop);
        for (int x = at.x - kWindowRadius; x <= at.x + kWindowRadius; ++x) {
          const std::int16_t* facing = other + (x - row.disparity_of(block));
          for (int i = 0; i < kLanes; ++i) {
            const auto gap = static_cast<std::int16_t>(own[x] - facing[i]);
            sums[i] += std::max(gap, static_cast<std::int16_t>(-gap));
          }
        }
      }
      std::ranges::copy(sums, row.costs.begin() + block);
    }
    return row;
  }

  /// To a fraction of a pixel; 0 where the row holds no one best match.
  float disparity_at(cv::Point at) const {
    if (!has_room_at(at)) return 0;
    const RowCosts row = along(at, 0);
    const int best = row.best();
    if (best == 0 || best == row.count - 1) return 0;
    const auto cost = [&](int i) { return static_cast<float>(row.costs[i]); };
    for (int i = 0; i < row.count; ++i) {
      if (std::abs(i - best) > 1 && kUniqueness * cost(i) <= cost(best)) return 0;
    }
    // A sum of absolute differences has a V at its least, and not a parabola.
    const float rise = std::max(cost(best - 1), cost(best + 1)) - cost(best);
    const float shift = rise > 0 ? (cost(best - 1) - cost(best + 1)) / (2 * rise) : 0;
    return static_cast<float>(row.disparity_of(best)) - shift;
  }

 private:
  cv::Mat left_;
  cv::Mat right_;
  cv::Mat left_gradient_;
  cv::Mat right_gradient_;
  int most_;
};

}  // namespace

std::vector<Feature> with_disparities(const StereoPair& pair, std::span<const Feature> features) {
  std::optional<RowSearch> search;
  if (!pair.has_depth()) search.emplace(pair).prepare({0, pair.left.height});
  std::vector<Feature> found;
  for (Feature feature : features) {
    feature.disparity = search ? search->disparity_at(cv::Point2f(feature.u, feature.v))
                               : measured_disparity(pair, feature.u, feature.v).value;
    if (feature.disparity >= kLeastDisparity) found.push_back(feature);
  }
  return found;
}

std::vector<Vec2> seek_across_rows(const StereoPair& pair, std::span<const Vec2> pixels, int rows) {
  RowSearch search(pair);
  std::vector<Vec2> found(pixels.begin(), pixels.end());
  for (Vec2& pixel : found) {
    const cv::Point at = cv::Point2d(pixel.x, pixel.y);
    if (!search.has_room_at(at, rows)) continue;
    search.prepare({at.y - rows - kWindowRadius, at.y + rows + kWindowRadius + 1});
    int least = std::numeric_limits<int>::max();
    for (int drop = -rows; drop <= rows; ++drop) {
      const RowCosts row = search.along(at, drop);
      const int best = row.best();
      if (row.costs[best] >= least) continue;
      least = row.costs[best];
      pixel = {1.0 * (at.x - row.disparity_of(best)), 1.0 * (at.y + drop)};
    }
  }
  return found;
}

}  // namespace retrace::vision

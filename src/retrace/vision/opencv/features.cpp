#include <opencv2/features2d.hpp>

#include <cstring>

#include "retrace/vision/imaging.hpp"
#include "retrace/vision/opencv/matrices.hpp"

namespace retrace::vision {
namespace {

/// The descriptor's patch must fit inside the image.
constexpr int kBorder = 19;
constexpr int kPatch = 31;
/// Low enough for dusk; in good light the strongest corners of each tile crowd out the rest.
constexpr int kLeastContrast = 6;
constexpr int kTileColumns = 12;
constexpr int kTileRows = 8;
constexpr double kColourConstantShare = 0.3;

constexpr int kWindowRadius = 4;
constexpr int kMostDisparities = 160;
constexpr float kLeastDisparity = 0.5F;
/// The best disparity must cost this much less than any that is not its neighbour.
constexpr float kUniqueness = 0.85F;

/// Matching the horizontal gradient makes up for two cameras that expose differently.
cv::Mat gradient_of(const cv::Mat& grey) {
  cv::Mat gradient;
  cv::Sobel(grey, gradient, CV_16S, 1, 0);
  return gradient;
}

/// To a fraction of a pixel; nothing where the row holds no one best match.
std::optional<float> disparity_at(const cv::Mat& left, const cv::Mat& right, cv::Point at,
                                  int most) {
  const int count = std::min(most, at.x - kWindowRadius) + 2;
  // Index i is the disparity count - 2 - i, from the greatest down to -1.
  std::array<std::uint32_t, kMostDisparities + 16> costs{};
  for (int y = at.y - kWindowRadius; y <= at.y + kWindowRadius; ++y) {
    for (int x = at.x - kWindowRadius; x <= at.x + kWindowRadius; ++x) {
      const int own = left.at<std::int16_t>(y, x);
      const std::int16_t* other = &right.at<std::int16_t>(y, x - count + 2);
      // Whole blocks of eight, for the compiler to vectorize. The border keeps them in the row.
      for (int block = 0; block < count; block += 8) {
        for (int i = block; i < block + 8; ++i) costs[i] += std::abs(own - other[i]);
      }
    }
  }
  const auto best =
      static_cast<int>(std::min_element(costs.begin(), costs.begin() + count) - costs.begin());
  if (best == 0 || best == count - 1) return std::nullopt;
  const auto cost = [&](int i) { return static_cast<float>(costs[i]); };
  for (int i = 0; i < count; ++i) {
    if (std::abs(i - best) > 1 && kUniqueness * cost(i) <= cost(best)) return std::nullopt;
  }
  // A sum of absolute differences has a V at its least, and not a parabola.
  const float rise = std::max(cost(best - 1), cost(best + 1)) - cost(best);
  const float shift = rise > 0 ? (cost(best - 1) - cost(best + 1)) / (2 * rise) : 0;
  return static_cast<float>(count - 2 - best) - shift;
}

}  // namespace

bool has_imaging() { return true; }

std::vector<cv::KeyPoint> spread_corners(const cv::Mat& image, int count) {
  std::vector<cv::KeyPoint> corners;
  cv::FAST(image, corners, kLeastContrast);
  cv::KeyPointsFilter::runByImageBorder(corners, image.size(), kBorder);
  std::stable_sort(corners.begin(), corners.end(),
                   [](const auto& a, const auto& b) { return a.response > b.response; });
  // Each tile's strongest comes first, then each tile's second, and so on.
  std::array<int, static_cast<std::size_t>(kTileColumns * kTileRows)> taken{};
  for (cv::KeyPoint& corner : corners) {
    const cv::Point at = corner.pt;
    corner.class_id =
        taken.at(at.y * kTileRows / image.rows * kTileColumns + at.x * kTileColumns / image.cols)++;
    corner.size = kPatch;
    // A ground robot's camera does not roll, and an upright descriptor tells more apart.
    corner.angle = 0;
  }
  std::stable_sort(corners.begin(), corners.end(),
                   [](const auto& a, const auto& b) { return a.class_id < b.class_id; });
  corners.resize(std::min<std::size_t>(corners.size(), count));
  return corners;
}

cv::Mat colour_constant_of(const Image& image, double weight) {
  constexpr float kLevelsPerUnit = 500;
  std::array<float, 256> logarithms{};
  for (std::size_t level = 0; level < logarithms.size(); ++level) {
    logarithms.at(level) = kLevelsPerUnit * std::log(static_cast<float>(level + 1));
  }
  // A ratio of channels has far more noise than their sum.
  cv::Mat smooth;
  cv::GaussianBlur(as_matrix(image), smooth, {5, 5}, 1.2);
  cv::Mat ratio(smooth.size(), CV_32F);
  const auto blue = static_cast<float>(weight);
  std::transform(smooth.begin<cv::Vec3b>(), smooth.end<cv::Vec3b>(), ratio.begin<float>(),
                 [&](const cv::Vec3b& rgb) {
                   return logarithms[rgb[1]] - blue * logarithms[rgb[2]] -
                          (1 - blue) * logarithms[rgb[0]];
                 });
  cv::Mat bytes;
  ratio.convertTo(bytes, CV_8U, 1, 128 - cv::mean(ratio)[0]);
  return bytes;
}

std::vector<Feature> find_features(const StereoPair& pair, const VisionOptions& options) {
  const cv::Mat grey = grey_of(pair.left);
  const cv::Mat left = gradient_of(grey);
  const cv::Mat right = gradient_of(grey_of(pair.right));
  const int most = std::clamp(
      static_cast<int>(pair.camera.fx * pair.camera.baseline / kNearestDepth), 8, kMostDisparities);
  const cv::Ptr<cv::ORB> describer =
      cv::ORB::create(0, 1.2F, 1, kBorder, 0, 2, cv::ORB::FAST_SCORE, kPatch);

  std::vector<Feature> features;
  const auto add_from = [&](const cv::Mat& image, Channel channel, double share) {
    std::vector<cv::KeyPoint> corners =
        spread_corners(image, static_cast<int>(share * options.features));
    cv::Mat descriptors;
    describer->compute(image, corners, descriptors);
    for (int i = 0; i < descriptors.rows; ++i) {
      const cv::Point2f at = corners[i].pt;
      const std::optional<float> disparity = disparity_at(left, right, at, most);
      if (!disparity || *disparity < kLeastDisparity) continue;
      features.push_back(
          {.u = at.x, .v = at.y, .disparity = *disparity, .look = {.channel = channel}});
      std::memcpy(features.back().look.bits.data(), descriptors.ptr(i), sizeof(Look::bits));
    }
  };
  const bool uses_colour = options.colour_constant && pair.left.channels == 3;
  add_from(grey, Channel::grey, uses_colour ? 1 - kColourConstantShare : 1);
  if (uses_colour) {
    add_from(colour_constant_of(pair.left, options.colour_weight), Channel::colour_constant,
             kColourConstantShare);
  }
  return features;
}

}  // namespace retrace::vision

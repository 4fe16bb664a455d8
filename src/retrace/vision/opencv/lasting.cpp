#include <algorithm>

#include "retrace/core/pose2.hpp"
#include "retrace/vision/imaging.hpp"
#include "retrace/vision/opencv/matrices.hpp"

// Leaves, snow and shadows change every fine detail, but trunks, skylines and the edges of a path
// stay where they were. So a look says only which way the edges run in each cell of a wide grid.

namespace retrace::vision {
namespace {

/// An image is shrunk to so many pixels. The lengths below are in those.
constexpr double kWorkingArea = 64000;
constexpr double kSecondLevel = 0.7;
constexpr double kBlobSigma = 1.6;
/// Below this a blob is the noise of a blank surface, per cent.
constexpr float kFaintestBlob = 0.1F;
constexpr int kBlobBorder = 4;
/// How far a blob wanders as its appearance changes.
constexpr double kBlobWander = 0.85;

constexpr int kDirections = 5;
constexpr int kCellsAcross = 7;
constexpr int kCellSide = 8;
constexpr std::size_t kLookBits = std::size_t{kDirections} * kCellsAcross * kCellsAcross;
static_assert(kLookBits <= 8 * sizeof(Look::bits));

using EdgeMaps = std::array<cv::Mat1f, kDirections>;

cv::Mat1f blurred(const cv::Mat& image, double sigma) {
  cv::Mat1f result;
  cv::GaussianBlur(image, result, {}, sigma);
  return result;
}

cv::Mat1f mean_over(const cv::Mat& image, int cells) {
  cv::Mat1f result;
  cv::blur(image, result, {cells * kCellSide + 1, cells * kCellSide + 1});
  return result;
}

/// In which an edge is as strong in shade as in sun, short of the noise of the darkest greys.
cv::Mat1f logarithm_of(const cv::Mat& grey) {
  constexpr double kDarkest = 30;
  cv::Mat1f result;
  grey.convertTo(result, CV_32F, 1, kDarkest);
  cv::log(result, result);
  result *= 100;
  return result;
}

/// Where a parabola through three values peaks, from the middle one.
float peak_between(float before, float middle, float after) {
  const float bend = 2 * middle - before - after;
  return bend > 0 ? (after - before) / (2 * bend) : 0;
}

std::vector<cv::KeyPoint> blobs_of(const cv::Mat1f& image, int count) {
  cv::Mat1f strength;
  cv::absdiff(blurred(image, kBlobSigma), blurred(image, 1.6 * kBlobSigma), strength);
  cv::Mat1f strongest;
  cv::dilate(strength, strongest, {});
  std::vector<cv::KeyPoint> blobs;
  for (int y = kBlobBorder; y < image.rows - kBlobBorder; ++y) {
    for (int x = kBlobBorder; x < image.cols - kBlobBorder; ++x) {
      const float here = strength(y, x);
      if (here < strongest(y, x) || here < kFaintestBlob) continue;
      const cv::Point2f peak(peak_between(strength(y, x - 1), here, strength(y, x + 1)),
                             peak_between(strength(y - 1, x), here, strength(y + 1, x)));
      blobs.emplace_back(cv::Point2f(cv::Point(x, y)) + peak, 0, 0, here);
    }
  }
  spread_over(blobs, image.size(), {3, 2}, count);
  return blobs;
}

/// For each direction, how strongly the edges in a cell about each pixel face that way.
EdgeMaps edges_of(const cv::Mat1f& image) {
  const cv::Mat1f smooth = blurred(image, 1);
  cv::Mat1f across;
  cv::Mat1f down;
  cv::Sobel(smooth, across, CV_32F, 1, 0, 1);
  cv::Sobel(smooth, down, CV_32F, 0, 1, 1);
  cv::Mat1f strength;
  cv::Mat1f angle;
  cv::cartToPolar(across, down, strength, angle);
  // Shade and glare change the contrast of whole regions.
  strength /= mean_over(strength, 5) + 1;

  EdgeMaps maps;
  for (cv::Mat1f& map : maps) map = cv::Mat1f::zeros(image.size());
  for (int y = 0; y < image.rows; ++y) {
    for (int x = 0; x < image.cols; ++x) {
      const float direction = angle(y, x) * static_cast<float>(kDirections / (2 * kPi));
      const auto lower = static_cast<int>(direction);
      const float share = direction - static_cast<float>(lower);
      maps[lower % kDirections](y, x) = (1 - share) * strength(y, x);
      maps[(lower + 1) % kDirections](y, x) = share * strength(y, x);
    }
  }
  cv::Mat1f clutter = cv::Mat1f::zeros(image.size());
  for (cv::Mat1f& map : maps) {
    cv::sqrt(blurred(map, 0.4 * kCellSide), map);
    cv::scaleAdd(mean_over(map, 8), -0.5, map, map);
    cv::scaleAdd(map, 1.0 / kDirections, clutter, clutter);
  }
  // Foliage and twigs have edges in every direction, which say little of the place.
  for (cv::Mat1f& map : maps) cv::scaleAdd(clutter, -0.8, map, map);
  return maps;
}

/// A bit for each cell and direction, set for the stronger half.
Look look_about(const EdgeMaps& maps, cv::Point at) {
  const auto cells_about = [](int middle, int size) {
    std::array<int, kCellsAcross> centres{};
    for (int i = 0; i < kCellsAcross; ++i) {
      centres[i] = cv::borderInterpolate(middle + (i - kCellsAcross / 2) * kCellSide, size,
                                         cv::BORDER_REFLECT);
    }
    return centres;
  };
  const std::array columns = cells_about(at.x, maps[0].cols);
  std::array<float, kLookBits> strengths{};
  std::size_t taken = 0;
  for (const int y : cells_about(at.y, maps[0].rows)) {
    for (const int x : columns) {
      for (const cv::Mat1f& map : maps) strengths[taken++] = map(y, x);
    }
  }
  std::array<float, kLookBits> sorted = strengths;
  std::ranges::nth_element(sorted, sorted.begin() + kLookBits / 2);
  Look look{.channel = Channel::lasting};
  for (std::size_t i = 0; i < kLookBits; ++i)
    look.bits[i / 64] |= static_cast<std::uint64_t>(strengths[i] > sorted[kLookBits / 2]) << i % 64;
  return look;
}

}  // namespace

std::vector<Feature> find_lasting_features(const Image& image, int count) {
  const cv::Mat grey = grey_of(image);
  const double finest = std::min(1.0, std::sqrt(kWorkingArea / static_cast<double>(grey.total())));
  std::vector<Feature> features;
  for (const auto& [scale, share] :
       {std::pair(finest, count - count / 3), std::pair(kSecondLevel * finest, count / 3)}) {
    cv::Mat small;
    cv::resize(grey, small, {}, scale, scale, cv::INTER_AREA);
    const cv::Mat1f level = logarithm_of(small);
    const EdgeMaps maps = edges_of(level);
    const auto in_image = [shrunk = static_cast<float>(scale)](float pixel) {
      return (pixel + 0.5F) / shrunk - 0.5F;
    };
    for (const cv::KeyPoint& blob : blobs_of(level, share)) {
      features.push_back({.u = in_image(blob.pt.x),
                          .v = in_image(blob.pt.y),
                          .look = look_about(maps, blob.pt),
                          .sigma = static_cast<float>(kBlobWander / finest)});
    }
  }
  return features;
}

}  // namespace retrace::vision

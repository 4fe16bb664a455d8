#include <opencv2/features2d.hpp>

#include <algorithm>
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
constexpr double kColourConstantShare = 0.3;

}  // namespace

bool has_imaging() { return true; }

Image grey_image(const Image& image) {
  const cv::Mat grey = grey_of(image);
  return {.width = image.width, .height = image.height, .pixels = {grey.datastart, grey.dataend}};
}

void spread_over(std::vector<cv::KeyPoint>& points, cv::Size image, cv::Size tiles, int count) {
  std::vector<std::vector<cv::KeyPoint>> by_tile(tiles.area());
  for (const cv::KeyPoint& point : points) {
    const cv::Point at = point.pt;
    by_tile[at.y * tiles.height / image.height * tiles.width + at.x * tiles.width / image.width]
        .push_back(point);
  }
  const auto is_weaker = [](const auto& a, const auto& b) {
    return std::tie(a.response, a.pt.y, a.pt.x) < std::tie(b.response, b.pt.y, b.pt.x);
  };
  for (std::vector<cv::KeyPoint>& tile : by_tile) std::ranges::make_heap(tile, is_weaker);
  const std::size_t wanted = std::min<std::size_t>(points.size(), count);
  points.clear();
  while (points.size() < wanted) {
    for (std::vector<cv::KeyPoint>& tile : by_tile) {
      if (tile.empty() || points.size() == wanted) continue;
      std::ranges::pop_heap(tile, is_weaker);
      points.push_back(tile.back());
      tile.pop_back();
    }
  }
}

std::vector<cv::KeyPoint> spread_corners(const cv::Mat& image, int count) {
  std::vector<cv::KeyPoint> corners;
  cv::FAST(image, corners, kLeastContrast);
  cv::KeyPointsFilter::runByImageBorder(corners, image.size(), kBorder);
  spread_over(corners, image.size(), {12, 8}, count);
  for (cv::KeyPoint& corner : corners) {
    corner.size = kPatch;
    // A ground robot's camera does not roll, and an upright descriptor tells more apart.
    corner.angle = 0;
  }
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
      features.push_back({.u = at.x, .v = at.y, .look = {.channel = channel}});
      std::memcpy(features.back().look.bits.data(), descriptors.ptr(i), sizeof(Look::bits));
    }
  };
  const bool uses_colour = options.colour_constant && pair.left.channels == 3;
  add_from(grey, Channel::grey, uses_colour ? 1 - kColourConstantShare : 1);
  if (uses_colour) {
    add_from(colour_constant_of(pair.left, options.colour_weight), Channel::colour_constant,
             kColourConstantShare);
  }
  return with_disparities(pair, features);
}

}  // namespace retrace::vision

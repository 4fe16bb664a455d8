#include <fmt/core.h>
#include <opencv2/features2d.hpp>

#include <fstream>

#include "common/stopwatch.hpp"
#include "retrace/formats/images/photo.hpp"
#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/vision/opencv/matrices.hpp"
#include "stereo/studies.hpp"

namespace retrace::bench {
namespace {

constexpr int kCorners = 1500;
/// The photos were not taken from one spot, and only their horizontal offsets are dependable.
constexpr float kOffsetTolerance = 35;
constexpr float kGreatestRise = 60;

struct Method {
  const char* name;
  cv::Ptr<cv::Feature2D> features;
  bool uses_own_corners = false;
  bool is_colour_constant = false;
};

struct Described {
  std::vector<cv::KeyPoint> corners;
  cv::Mat descriptors;
};

Described describe(const Method& method, const Image& photo, std::vector<double>& times) {
  const Stopwatch watch;
  const cv::Mat image =
      method.is_colour_constant ? vision::colour_constant_of(photo, 0.48) : vision::grey_of(photo);
  Described described;
  if (method.uses_own_corners) {
    method.features->detect(image, described.corners);
    cv::KeyPointsFilter::retainBest(described.corners, kCorners);
  } else {
    described.corners = vision::spread_corners(image, kCorners);
    // SIFT and BRISK take a patch several times the size that they are given.
    for (cv::KeyPoint& corner : described.corners) corner.size = 7;
  }
  method.features->compute(image, described.corners, described.descriptors);
  times.push_back(watch.milliseconds());
  return described;
}

int count_at(const std::vector<cv::Point2f>& shifts, cv::Point2f offset, float tolerance) {
  return static_cast<int>(std::count_if(shifts.begin(), shifts.end(), [&](cv::Point2f shift) {
    return std::abs(shift.x - offset.x) < tolerance && std::abs(shift.y) < kGreatestRise;
  }));
}

void measure(const Method& method, const std::filesystem::path& photos) {
  std::ifstream offsets(photos / "offsets.csv");
  std::string line;
  std::getline(offsets, line);
  std::vector<double> times;
  std::vector<double> right;
  int found = 0;
  for (std::string place; std::getline(offsets, place, ',') && std::getline(offsets, line);) {
    const cv::Point2f offset(std::stof(line), std::stof(line.substr(line.find(',') + 1)));
    const auto of = [&](const char* season) {
      return describe(method,
                      formats::decode_photo(formats::read_bytes(
                          photos / fmt::format("{}_{}.png", place, season), limits::kBlockBytes)),
                      times);
    };
    const Described leaf = of("leaf");
    const Described snow = of("snow");
    std::vector<cv::DMatch> matches;
    cv::BFMatcher(method.features->defaultNorm(), true)
        .match(leaf.descriptors, snow.descriptors, matches);
    std::vector<cv::Point2f> shifts;
    shifts.reserve(matches.size());
    for (const cv::DMatch& match : matches)
      shifts.push_back(snow.corners[match.trainIdx].pt - leaf.corners[match.queryIdx].pt);
    // The estimate is the centre of the fullest window, each half as wide as the tolerance.
    const auto votes = [&](cv::Point2f at) { return count_at(shifts, at, kOffsetTolerance / 2); };
    const auto commonest =
        std::max_element(shifts.begin(), shifts.end(),
                         [&](cv::Point2f a, cv::Point2f b) { return votes(a) < votes(b); });
    found +=
        commonest != shifts.end() && std::abs(commonest->x - offset.x) < kOffsetTolerance ? 1 : 0;
    right.push_back(count_at(shifts, offset, kOffsetTolerance));
  }
  fmt::print("| {} | {} of {} | {:.0f} | {:.0f} | {:.1f} |\n", method.name, found, right.size(),
             median(right), quantile(right, 0), median(times));
}

}  // namespace

void compare_descriptors(const std::filesystem::path& photos) {
  cv::setNumThreads(1);
  const auto upright_orb = cv::ORB::create(0, 1.2F, 1, 19);
  fmt::print("| Features | Offsets found | Right matches: median | least | ms an image |\n");
  for (const Method& method : std::vector<Method>{
           {"FAST corners, upright ORB", upright_orb},
           {"The same, colour-constant", upright_orb, false, true},
           {"FAST corners, BRISK", cv::BRISK::create()},
           {"FAST corners, upright SIFT", cv::SIFT::create()},
           {"ORB", cv::ORB::create(kCorners), true},
           {"Upright AKAZE", cv::AKAZE::create(cv::AKAZE::DESCRIPTOR_MLDB_UPRIGHT, 0, 3, 1e-4F),
            true},
           {"SIFT", cv::SIFT::create(), true}}) {
    measure(method, photos);
  }
}

}  // namespace retrace::bench

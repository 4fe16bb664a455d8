#include <fmt/core.h>
#include <opencv2/features2d.hpp>

#include "common/stopwatch.hpp"
#include "retrace/vision/opencv/matrices.hpp"
#include "stereo/studies.hpp"

namespace retrace::bench {
namespace {

constexpr int kCorners = 1500;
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

void measure(const Method& method, const std::vector<PhotoPlace>& places) {
  std::vector<double> times;
  std::vector<double> right;
  int found = 0;
  for (const PhotoPlace& place : places) {
    const cv::Point2f offset(place.offset, 0);
    const Described leaf = describe(method, place.leaf, times);
    const Described snow = describe(method, place.snow, times);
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
  const std::vector<PhotoPlace> places = read_photo_places(photos);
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
    measure(method, places);
  }
}

}  // namespace retrace::bench

#include "retrace/core/error.hpp"
#include "retrace/vision/imaging.hpp"

namespace retrace::vision {
namespace {

[[noreturn]] void refuse_images() {
  throw InputError(
      "this Retrace was built without OpenCV (libopencv-calib3d-dev), and so has no stereo");
}

}  // namespace

bool has_imaging() { return false; }

std::vector<Feature> find_features(const StereoPair& /*pair*/, const VisionOptions& /*options*/) {
  refuse_images();
}

std::vector<Feature> find_lasting_features(const Image& /*image*/, int /*count*/) {
  refuse_images();
}

std::vector<Feature> with_disparities(const StereoPair& /*pair*/,
                                      std::span<const Feature> /*features*/) {
  refuse_images();
}

std::vector<Vec2> seek_across_rows(const StereoPair& /*pair*/, std::span<const Vec2> /*pixels*/,
                                   int /*rows*/) {
  refuse_images();
}

Image grey_image(const Image& /*image*/) { refuse_images(); }

Image turned_back(const Image& /*image*/, const StereoCamera& /*camera*/, Vec3 /*turn*/) {
  refuse_images();
}

std::vector<Point3f> dense_points(const StereoPair& /*pair*/, double /*range*/) { refuse_images(); }

Rectifier::Rectifier(const CameraCalibration& /*calibration*/) { refuse_images(); }

Image Rectifier::operator()(const Image& raw) const { return raw; }

std::vector<std::uint16_t> Rectifier::operator()(std::vector<std::uint16_t> depths) const {
  return depths;
}

}  // namespace retrace::vision

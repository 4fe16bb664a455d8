#include "retrace/core/error.hpp"
#include "retrace/vision/bundle.hpp"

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

std::vector<Point3f> dense_points(const StereoPair& /*pair*/, double /*range*/) { refuse_images(); }

Rectifier::Rectifier(const CameraCalibration& /*calibration*/) { refuse_images(); }

void adjust_bundle(std::deque<WindowFrame>& /*window*/) { refuse_images(); }

Image Rectifier::operator()(const Image& raw) const { return raw; }

}  // namespace retrace::vision

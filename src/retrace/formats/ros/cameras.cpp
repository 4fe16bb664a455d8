#include "retrace/formats/ros/cameras.hpp"

#include <bit>

#include "retrace/formats/images/photo.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::ros {
namespace {

/// Where in a pixel's bytes its red, green and blue are.
struct PixelLayout {
  std::string_view encoding;
  std::size_t bytes = 1;
  int channels = 1;
  std::array<std::size_t, 3> offsets{};
};

constexpr std::array<PixelLayout, 8> kPixelLayouts{{{"mono8"},
                                                    {"8uc1"},
                                                    {"mono16", 2, 1, {1}},
                                                    {"rgb8", 3, 3, {0, 1, 2}},
                                                    {"bgr8", 3, 3, {2, 1, 0}},
                                                    {"8uc3", 3, 3, {2, 1, 0}},
                                                    {"rgba8", 4, 3, {0, 1, 2}},
                                                    {"bgra8", 4, 3, {2, 1, 0}}}};

template <typename Numbers>
void decode_numbers(WireReader& wire, Numbers& numbers) {
  for (double& number : numbers) {
    number = wire.number<double>();
    if (!(std::abs(number) < 1e9))
      formats::refuse("the CameraInfo holds a number that is not finite");
  }
}

std::vector<std::uint16_t> decode_depths(ImageMessage message, const Image& picture) {
  WireReader& wire = message.wire;
  decode_header(wire);
  if (message.type == Type::compressed_image) {
    wire.string();
    return formats::decode_depth_png(wire.bytes(), picture);
  }
  const auto height = wire.number<std::uint32_t>();
  const auto width = wire.number<std::uint32_t>();
  formats::require_size_of(picture, width, height);
  const std::string encoding = formats::lowercase(wire.string());
  if (!formats::is_one_of(encoding, {"16uc1", "mono16", "32fc1"})) {
    formats::refuse("the depth image is {}; it must be 16UC1 in millimetres, or 32FC1 in metres",
                    formats::excerpt(encoding));
  }
  const std::size_t size = encoding == "32fc1" ? 4 : 2;
  const bool is_big_endian = wire.number<std::uint8_t>() != 0;
  const std::size_t step = wire.number<std::uint32_t>();
  const std::string_view data = wire.bytes();
  if (step < width * size || data.size() < step * height)
    formats::refuse("the depth image has too few bytes for its size");
  std::vector<std::uint16_t> depths(std::size_t{width} * height);
  for (std::size_t i = 0; i < depths.size(); ++i) {
    const std::string_view bytes = data.substr(i / width * step + i % width * size, size);
    std::uint32_t bits = 0;
    for (std::size_t k = 0; k < size; ++k)
      bits = bits << 8 | static_cast<std::uint8_t>(bytes[is_big_endian ? k : size - 1 - k]);
    const double millimetres = size == 2 ? bits : 1000.0 * std::bit_cast<float>(bits);
    if (millimetres > 0 && millimetres < 65535)
      depths[i] = static_cast<std::uint16_t>(std::lround(millimetres));
  }
  return depths;
}

double stamp_of_image(WireReader wire) { return decode_header(wire).stamp; }

}  // namespace

Image decode_image(WireReader wire, Type type) {
  decode_header(wire);
  if (type == Type::compressed_image) {
    wire.string();
    return formats::decode_photo(wire.bytes());
  }
  const auto height = wire.number<std::uint32_t>();
  const auto width = wire.number<std::uint32_t>();
  const std::string encoding = formats::lowercase(wire.string());
  const auto* const known =
      std::find_if(kPixelLayouts.begin(), kPixelLayouts.end(),
                   [&](const PixelLayout& layout) { return layout.encoding == encoding; });
  if (known == kPixelLayouts.end()) {
    formats::refuse("the image is {}; it must be mono8, mono16, rgb8, bgr8, rgba8 or bgra8",
                    formats::excerpt(encoding));
  }
  PixelLayout layout = *known;
  if (wire.number<std::uint8_t>() != 0 && layout.bytes == 2) layout.offsets[0] = 0;
  const std::size_t step = wire.number<std::uint32_t>();
  const std::string_view data = wire.bytes();
  if (step < width * layout.bytes || data.size() < step * height)
    formats::refuse("the image has too few bytes for its size");
  Image image = formats::blank_image(width, height, layout.channels);
  std::uint8_t* pixel = image.pixels.data();
  for (std::size_t row = 0; row < height; ++row) {
    for (std::size_t at = row * step; at < row * step + width * layout.bytes; at += layout.bytes) {
      for (int i = 0; i < layout.channels; ++i) *pixel++ = data[at + layout.offsets[i]];
    }
  }
  return image;
}

vision::CameraCalibration decode_camera_info(WireReader wire) {
  decode_header(wire);
  const auto height = wire.number<std::uint32_t>();
  const auto width = wire.number<std::uint32_t>();
  if (std::max(width, height) > limits::kImageSide)
    formats::refuse("the CameraInfo is of an image over the limit");
  vision::CameraCalibration calibration{.width = static_cast<int>(width),
                                        .height = static_cast<int>(height)};
  calibration.is_fisheye = formats::is_one_of(wire.string(), {"equidistant", "fisheye"});
  calibration.distortion.resize(wire.count(sizeof(double)));
  decode_numbers(wire, calibration.distortion);
  decode_numbers(wire, calibration.intrinsics);
  decode_numbers(wire, calibration.rectification);
  decode_numbers(wire, calibration.projection);
  return calibration;
}

std::string camera_info_topic(std::string_view image_topic) {
  constexpr std::string_view kCompressed = "/compressed";
  if (image_topic.ends_with(kCompressed)) image_topic.remove_suffix(kCompressed.size());
  return std::string(image_topic.substr(0, image_topic.rfind('/') + 1)) + "camera_info";
}

std::string right_topic_of(const std::string& left_topic) {
  for (const auto& [left, right] : {std::pair<std::string, std::string>{"left", "right"},
                                    {"infra1", "infra2"},
                                    {"fisheye1", "fisheye2"},
                                    {"cam0", "cam1"}}) {
    const std::size_t at = left_topic.rfind(left);
    if (at != std::string::npos) return std::string(left_topic).replace(at, left.size(), right);
  }
  // The usual names of RealSense's and of OpenNI's drivers.
  for (const auto& [picture, depths] :
       {std::pair<std::string, std::string>{"color/image", "aligned_depth_to_color/image_raw"},
        {"rgb/image", "depth_registered/image_raw"}}) {
    const std::size_t at = ('/' + left_topic).rfind('/' + picture);
    if (at != std::string::npos) return left_topic.substr(0, at) + depths;
  }
  return "";
}

bool is_depth_topic(std::string_view topic) {
  // Not by the name of the whole camera, which may have the word too.
  const std::string info = camera_info_topic(topic);
  const std::size_t last = info.rfind('/');
  const std::size_t before =
      last == std::string::npos || last == 0 ? std::string::npos : info.rfind('/', last - 1);
  return topic.substr(before + 1).find("depth") != std::string_view::npos;
}

Pose3 sensor_in_optical_frame() { return Pose3::from_euler({}, {-kPi / 2, 0, -kPi / 2}).inverse(); }

StereoAssembler::StereoAssembler(std::string_view left_topic, std::string_view right_topic,
                                 const vision::CameraCalibration& left,
                                 const vision::CameraCalibration& right)
    : left_(left),
      right_(right),
      has_depth_(is_depth_topic(right_topic) && !(right.projection[3] < left.projection[3])) {
  if (!(left.projection[0] > 0 && left.width > 0 && left.height > 0))
    formats::refuse("the CameraInfo says that the camera is not calibrated");
  if (!has_depth_ && !(right.projection[3] < left.projection[3])) {
    formats::refuse(
        "the right CameraInfo gives no baseline to the right; the pair needs a stereo calibration");
  }
  constexpr double kSamePixel = 0.01;
  for (const std::size_t i : {0, 2, 5, 6}) {
    if (std::abs(left.projection.at(i) - right.projection.at(i)) < kSamePixel) continue;
    if (has_depth_) {
      formats::refuse(
          "the depths have another projection than the picture; they must be registered to it");
    }
    formats::refuse(
        "the two CameraInfo have different projections; the pair needs a stereo calibration");
  }
  if (left_topic.find("rect") == std::string_view::npos)
    rectifiers_.emplace(vision::Rectifier(left), vision::Rectifier(right));
}

Pose3 StereoAssembler::T_frame_sensor() const {
  const std::array<double, 9>& r = left_.rectification;
  const Vec3 angles{std::atan2(r[7], r[8]), -std::asin(std::clamp(r[6], -1.0, 1.0)),
                    std::atan2(r[3], r[0])};
  return (rectifiers_ ? Pose3::from_euler({}, angles).inverse() : Pose3{}) *
         sensor_in_optical_frame();
}

std::shared_ptr<const StereoPair> StereoAssembler::pair(const ImageMessage& left,
                                                        const ImageMessage& right) const {
  const auto image_of = [](const ImageMessage& message, const vision::CameraCalibration& info) {
    Image image = decode_image(message.wire, message.type);
    if (image.width == info.width && image.height == info.height) return image;
    formats::refuse("an image is {} x {}, but its CameraInfo is for {} x {}", image.width,
                    image.height, info.width, info.height);
  };
  const std::array<double, 12>& p = left_.projection;
  StereoPair pair{{.fx = p[0], .fy = p[5], .cx = p[2], .cy = p[6]}, image_of(left, left_)};
  if (has_depth_) {
    formats::require_size_of(pair.left, right_.width, right_.height);
    pair.depth = decode_depths(right, pair.left);
    if (rectifiers_) pair.depth = rectifiers_->second(std::move(pair.depth));
  } else {
    pair.camera.baseline = (p[3] - right_.projection[3]) / p[0];
    pair.right = image_of(right, right_);
    // Images with no stamps are paired by when they were recorded.
    const double delay = stamp_of_image(right.wire) - stamp_of_image(left.wire);
    if (std::abs(delay) <= kPairingTolerance) pair.right_delay = delay;
    if (rectifiers_) pair.right = rectifiers_->second(pair.right);
  }
  if (rectifiers_) pair.left = rectifiers_->first(pair.left);
  if (const char* fault = pair.fault()) formats::refuse("{}", fault);
  return std::make_shared<const StereoPair>(std::move(pair));
}

}  // namespace retrace::ros

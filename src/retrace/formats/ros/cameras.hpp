#pragma once

#include "retrace/formats/ros/decode.hpp"
#include "retrace/vision/imaging.hpp"

// From two cameras' messages to a rectified pair, for bags and for a live robot. Whatever fails
// throws InputError with the cause.

namespace retrace::ros {

/// The images of a pair are stamped at most this far apart, s.
inline constexpr double kPairingTolerance = 0.01;

/// An Image, or a CompressedImage.
struct ImageMessage {
  WireReader wire;
  Type type = Type::image;
};

Image decode_image(WireReader wire, Type type);
vision::CameraCalibration decode_camera_info(WireReader wire);

/// By convention: /left/image_raw and /left/image_raw/compressed both have /left/camera_info.
std::string camera_info_topic(std::string_view image_topic);
/// The right camera's topic, or an RGB-D camera's depths, from the left's; empty where the name
/// does not say which it is.
std::string right_topic_of(const std::string& left_topic);
bool is_depth_topic(std::string_view topic);

/// The sensor's frame, with x forward and z up, in a camera's optical frame.
Pose3 sensor_in_optical_frame();

class StereoAssembler {
 public:
  /// Images whose topic has "rect" in its name are taken as they are. The right may be depths.
  StereoAssembler(std::string_view left_topic, std::string_view right_topic,
                  const vision::CameraCalibration& left, const vision::CameraCalibration& right);

  bool is_for(const vision::CameraCalibration& left, const vision::CameraCalibration& right) const {
    return left == left_ && right == right_;
  }
  /// The rectified sensor's frame in the left images' own.
  Pose3 T_frame_sensor() const;
  std::shared_ptr<const StereoPair> pair(const ImageMessage& left, const ImageMessage& right) const;

 private:
  vision::CameraCalibration left_;
  vision::CameraCalibration right_;
  bool has_depth_;
  std::optional<std::pair<vision::Rectifier, vision::Rectifier>> rectifiers_;
};

}  // namespace retrace::ros

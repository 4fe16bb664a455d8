#include "retrace/links/ros2/inputs/stereo_inputs.hpp"

#include "retrace/links/ros2/wire/names.hpp"

namespace retrace::ros2 {
namespace {

/// One camera may run a few frames ahead of the other.
constexpr int kImagesHeld = 4;

}  // namespace

StereoInputs::StereoInputs(Node& node, Waiter& waiter, const Options& options) {
  const std::array<std::string, 2> topics = camera_topics(options);
  for (std::size_t i = 0; i < topics.size(); ++i) {
    Side& side = sides_.at(i);
    const bool is_compressed = topics.at(i).ends_with("/compressed");
    side.topic = resolve(options, topics.at(i));
    side.type = is_compressed ? ros::Type::compressed_image : ros::Type::image;
    side.images = node.subscribe(topics.at(i), is_compressed ? ros::kCompressedImage : ros::kImage,
                                 {Delivery::any, kImagesHeld});
    side.infos =
        node.subscribe(ros::camera_info_topic(topics.at(i)), ros::kCameraInfo, {Delivery::any});
    waiter.watch(*side.images);
  }
}

void StereoInputs::Side::read() {
  for (Message& message : infos->take()) info = std::move(message);
  for (Message& message : images->take()) {
    is_heard = true;
    try {
      ros::WireReader wire = message.wire();
      const double stamp = ros::decode_header(wire).stamp;
      waiting.emplace_back(stamp, std::move(message));
    } catch (const InputError&) {
      continue;  // With no stamp it can have no partner, and the silence is explained
    }
    if (waiting.size() > kImagesHeld) waiting.pop_front();
  }
}

std::optional<Message> StereoInputs::poll() {
  auto& [lefts, rights] = sides_;
  lefts.read();
  rights.read();
  for (auto left = lefts.waiting.rbegin(); left != lefts.waiting.rend(); ++left) {
    for (auto right = rights.waiting.rbegin(); right != rights.waiting.rend(); ++right) {
      if (std::abs(left->first - right->first) > ros::kPairingTolerance) continue;
      Message newest = std::move(left->second);
      right_ = std::move(right->second);
      lefts.waiting.erase(lefts.waiting.begin(), left.base());
      rights.waiting.erase(rights.waiting.begin(), right.base());
      return newest;
    }
  }
  return std::nullopt;
}

std::shared_ptr<const StereoPair> StereoInputs::decode(const Message& left) {
  const auto calibration_of = [](const Side& side) {
    if (!side.info)
      formats::refuse("no CameraInfo is heard on {}", ros::camera_info_topic(side.topic));
    return ros::decode_camera_info(side.info->wire());
  };
  const vision::CameraCalibration of_left = calibration_of(sides_[0]);
  const vision::CameraCalibration of_right = calibration_of(sides_[1]);
  if (!assembler_ || !assembler_->is_for(of_left, of_right))
    assembler_.emplace(sides_[0].topic, sides_[1].topic, of_left, of_right);
  return assembler_->pair({left.wire(), sides_[0].type}, {right_.wire(), sides_[1].type});
}

std::string StereoInputs::explain_silence() const {
  for (const Side& side : sides_) {
    if (!side.is_heard) return "no image has arrived on " + side.topic;
  }
  return "no two images of the same moment are arriving on " + sides_[0].topic + " and " +
         sides_[1].topic;
}

}  // namespace retrace::ros2

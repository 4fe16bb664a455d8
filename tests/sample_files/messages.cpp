#include "sample_files/bytes.hpp"
#include "sample_files/recording.hpp"

namespace retrace::testing {
namespace {

class Serializer {
 public:
  explicit Serializer(Wire wire) : wire_(wire) {}

  template <typename... Numbers>
  Serializer& put(Numbers... values) {
    (put_bytes(bytes_of(values)), ...);
    return *this;
  }
  Serializer& size(std::size_t count) { return put(static_cast<std::uint32_t>(count)); }
  Serializer& blob(const std::string& bytes) {
    size(bytes.size()).body_ += bytes;
    return *this;
  }
  Serializer& text(const std::string& words) {
    return blob(wire_ == Wire::ros1 ? words : words + '\0');
  }
  Serializer& header(double t, const std::string& frame) {
    if (wire_ == Wire::ros1) size(0);
    const auto nanoseconds = static_cast<std::size_t>(std::llround(t * 1e9));
    return size(nanoseconds / 1'000'000'000).size(nanoseconds % 1'000'000'000).text(frame);
  }
  Serializer& pose(const Pose3& pose) {
    const auto& [at, q] = pose;
    return put(at.x, at.y, at.z, q.x, q.y, q.z, q.w);
  }
  Serializer& zeros(int count) {
    for (int i = 0; i < count; ++i) put(0.0);
    return *this;
  }

  std::string done() const {
    if (wire_ == Wire::ros1) return body_;
    return std::string{'\0', wire_ == Wire::cdr ? '\1' : '\0', '\0', '\0'} + body_;
  }

 private:
  void put_bytes(const std::string& bytes) {
    while (wire_ != Wire::ros1 && body_.size() % bytes.size() != 0) body_ += '\0';
    body_ += wire_ == Wire::cdr_big_endian ? reversed(bytes) : bytes;
  }

  Wire wire_;
  std::string body_;
};

}  // namespace

void Recording::scan(const std::string& topic, double t, const std::string& frame,
                     const std::vector<float>& ranges) {
  Serializer out(wire_);
  // The stated angles call for one beam more than there is, as with many drivers.
  const float angle_max = -1 + 0.25F * static_cast<float>(ranges.size());
  out.header(t, frame).put(-1.0F, angle_max, 0.25F, 0.0F, 0.1F, 0.5F, 900.0F).size(ranges.size());
  for (const float range : ranges) out.put(range);
  messages.push_back({topic, "sensor_msgs/LaserScan", t, out.size(0).done()});
}

void Recording::cloud(const std::string& topic, double t, const std::string& frame,
                      const SampleCloud& cloud) {
  Serializer out(wire_);
  out.header(t, frame).put(cloud.height, cloud.width).size(cloud.fields.size());
  for (const SampleField& field : cloud.fields)
    out.text(field.name).put(field.offset, field.datatype).size(1);
  out.put(cloud.is_big_endian, cloud.point_step,
          cloud.point_step * cloud.width + cloud.row_padding);
  messages.push_back({topic, "sensor_msgs/PointCloud2", t, out.blob(cloud.data).put(false).done()});
}

void Recording::image(const std::string& topic, double t, int width, int height,
                      const std::string& encoding, const std::string& pixels) {
  Serializer out(wire_);
  out.header(t, "optical")
      .put(height, width)
      .text(encoding)
      .put(false)
      .size(pixels.size() / height);
  messages.push_back({topic, "sensor_msgs/Image", t, out.blob(pixels).done()});
}

void Recording::compressed_image(const std::string& topic, double t, const std::string& bytes) {
  messages.push_back({topic, "sensor_msgs/CompressedImage", t,
                      Serializer(wire_).header(t, "optical").text("any").blob(bytes).done()});
}

void Recording::camera_info(const std::string& topic, double t, int width, int height,
                            double distortion, double baseline) {
  const double cx = width / 2.0;
  const double cy = height / 2.0;
  Serializer out(wire_);
  out.header(t, "optical").put(height, width).text("plumb_bob").size(5).put(distortion).zeros(4);
  out.put(100.0, 0.0, cx, 0.0, 100.0, cy, 0.0, 0.0, 1.0);
  out.put(1.0).zeros(3).put(1.0).zeros(3).put(1.0);
  out.put(100.0, 0.0, cx, -100 * baseline, 0.0, 100.0, cy, 0.0, 0.0, 0.0, 1.0, 0.0);
  messages.push_back({topic, "sensor_msgs/CameraInfo", t, out.put(0, 0, 0, 0, 0, 0, false).done()});
}

void Recording::odometry(const std::string& topic, double t, const Pose3& pose, Velocity velocity) {
  Serializer out(wire_);
  out.header(t, "odom").text("base_link").pose(pose).zeros(36);
  out.put(velocity.speed).zeros(4).put(velocity.turn_rate).zeros(36);
  messages.push_back({topic, "nav_msgs/Odometry", t, out.done()});
}

void Recording::imu(const std::string& topic, double t, const std::string& frame, Vec3 rates) {
  Serializer out(wire_);
  out.header(t, frame).zeros(13).put(rates.x, rates.y, rates.z).zeros(21);
  messages.push_back({topic, "sensor_msgs/Imu", t, out.done()});
}

void Recording::transform(const std::string& topic, double t, const std::string& parent,
                          const std::string& child, const Pose3& pose) {
  messages.push_back({topic, "tf2_msgs/TFMessage", t,
                      Serializer(wire_).size(1).header(t, parent).text(child).pose(pose).done()});
}

void Recording::path(const std::string& topic, double t, const std::vector<Pose3>& poses) {
  Serializer out(wire_);
  out.header(t, "map").size(poses.size());
  for (const Pose3& pose : poses) out.header(t, "map").pose(pose);
  messages.push_back({topic, "nav_msgs/Path", t, out.done()});
}

Recording straight_drive(Wire wire, int scans) {
  Recording recording(wire);
  const Pose3 backwards = Pose3::from_euler({.x = 0.2, .z = 0.3}, {.z = kPi});
  recording.transform("/tf_static", 99.9, "base_link", "laser", backwards);
  for (int i = 0; i <= scans; ++i) {
    for (const double x : {0.1 * i - 0.07, 0.1 * i - 0.02}) {
      recording.odometry("/odom", 100 + x, {.position = {.x = x}}, {.speed = 1});
    }
    if (i < scans)
      recording.scan("/scan", 100 + 0.1 * i, "laser", {static_cast<float>(i + 1), INFINITY, 0});
  }
  return recording;
}

}  // namespace retrace::testing

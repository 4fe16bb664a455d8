#pragma once

#include <string>
#include <vector>

#include "retrace/core/observation.hpp"

namespace retrace::testing {

enum class Wire { ros1, cdr, cdr_big_endian };

struct SampleField {
  std::string name;
  std::uint32_t offset = 0;
  std::uint8_t datatype = 7;
};

struct SampleCloud {
  std::vector<SampleField> fields{{"x", 0}, {"y", 4}, {"z", 8}};
  std::uint32_t point_step = 12;
  std::uint32_t width = 0;
  std::uint32_t height = 1;
  std::uint32_t row_padding = 0;
  bool is_big_endian = false;
  std::string data;
};

/// Collects ROS messages, and writes them as any kind of bag.
class Recording {
 public:
  struct Message {
    std::string topic;
    std::string type;  ///< As in "nav_msgs/Path"
    double log_time = 0;
    std::string data;
  };

  explicit Recording(Wire wire = Wire::cdr) : wire_(wire) {}

  void scan(const std::string& topic, double t, const std::string& frame,
            const std::vector<float>& ranges);
  void cloud(const std::string& topic, double t, const std::string& frame,
             const SampleCloud& cloud);
  /// All three are in the frame "optical". The camera has a focal length of 100 pixels.
  void image(const std::string& topic, double t, int width, int height, const std::string& encoding,
             const std::string& pixels);
  void compressed_image(const std::string& topic, double t, const std::string& bytes);
  void camera_info(const std::string& topic, double t, int width, int height, double distortion,
                   double baseline);
  void odometry(const std::string& topic, double t, const Pose3& pose, Velocity velocity);
  void imu(const std::string& topic, double t, const std::string& frame, Vec3 rates);
  void transform(const std::string& topic, double t, const std::string& parent,
                 const std::string& child, const Pose3& pose);
  void path(const std::string& topic, double t, const std::vector<Pose3>& poses);

  /// No chunks where `chunk_messages` is zero.
  std::string mcap(const std::string& compression, std::size_t chunk_messages = 20) const;
  std::string ros1_bag(const std::string& compression, std::size_t chunk_messages = 20) const;
  std::string sqlite_bag() const;

  std::vector<Message> messages;

 private:
  /// The first message of each topic.
  std::vector<Message> topics() const;
  std::uint16_t topic_id(const Message& message) const;

  Wire wire_;
};

/// A robot at 1 m/s along x from t = 100 s: `scans` scans at 10 Hz on /scan, whose first range is
/// 1 m more than their index; /odom at 20 Hz between them; and a laser mounted backwards.
Recording straight_drive(Wire wire, int scans = 30);

}  // namespace retrace::testing

#include "retrace/links/ros2/zenoh/keys.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "retrace/formats/text/words.hpp"
#include "retrace/links/ros2/wire/names.hpp"

namespace retrace::ros2 {
namespace {

constexpr auto kTypeHashes = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"ackermann_msgs/msg/AckermannDriveStamped",
     "48ca7612a08d3bb72744fd98b71b7cf2ea24c6ad50fa4e1aa0bbad963c90d8cf"},
    {"diagnostic_msgs/msg/DiagnosticArray",
     "5a8a36efb05fb25070fa0fb3810290c0e6cd4862b54a8fb975a1ee8dc55a333e"},
    {"geometry_msgs/msg/Twist", "9c45bf16fe0983d80e3cfe750d6835843d265a9a6c46bd2e609fcddde6fb8d2a"},
    {"geometry_msgs/msg/TwistStamped",
     "5f0fcd4f81d5d06ad9b4c4c63e3ea51b82d6ae4d0558f1d475229b1121db6f64"},
    {"nav_msgs/msg/OccupancyGrid",
     "8d348150c12913a31ee0ec170fbf25089e4745d17035792a1ba94d6f0bc0cfc7"},
    {"nav_msgs/msg/Odometry", "3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0"},
    {"nav_msgs/msg/Path", "1957a5bb3cee5da65c4e52e52b65a93df227efce4c20f8458b36e73066ca334b"},
    {"rosgraph_msgs/msg/Clock", "692f7a66e93a3c83e71765d033b60349ba68023a8c689a79e48078bcb5c58564"},
    {"sensor_msgs/msg/BatteryState",
     "4bee5dfce981c98faa6828b868307a0a73f992ed0789f374ee96c8f840e69741"},
    {"sensor_msgs/msg/CameraInfo",
     "b3dfd68ff46c9d56c80fd3bd4ed22c7a4ddce8c8348f2f59c299e73118e7e275"},
    {"sensor_msgs/msg/CompressedImage",
     "15640771531571185e2efc8a100baf923961a4d15d5569652e6cb6691e8e371a"},
    {"sensor_msgs/msg/Image", "d31d41a9a4c4bc8eae9be757b0beed306564f7526c88ea6a4588fb9582527d47"},
    {"sensor_msgs/msg/Imu", "7d9a00ff131080897a5ec7e26e315954b8eae3353c3f995c55faf71574000b5b"},
    {"sensor_msgs/msg/LaserScan",
     "64c191398013af96509d518dac71d5164f9382553fce5c1f8cca5be7924bd828"},
    {"sensor_msgs/msg/NavSatFix",
     "62223ab3fe210a15976021da7afddc9e200dc9ec75231c1b6a557fc598a65404"},
    {"sensor_msgs/msg/PointCloud2",
     "9198cabf7da3796ae6fe19c4cb3bdd3525492988c70522628af5daa124bae2b5"},
    {"std_msgs/msg/Bool", "feb91e995ff9ebd09c0cb3d2aed18b11077585839fb5db80193b62d74528f6c9"},
    {"std_msgs/msg/String", "df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18"},
    {"tf2_msgs/msg/TFMessage", "e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087"},
});

std::string swapped(std::string_view text, char from, char to) {
  std::string result(text);
  std::ranges::replace(result, from, to);
  return result;
}

std::string mangled(std::string_view name) { return name.empty() ? "%" : swapped(name, '/', '%'); }

std::vector<std::string_view> parts_of(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

}  // namespace

std::string type_hash_of(std::string_view type) {
  for (const auto& [name, hash] : kTypeHashes) {
    if (name == type) return fmt::format("RIHS01_{}", hash);
  }
  return std::string(kNoTypeHash);
}

Keys::Keys(int domain, const std::string& session, const std::string& name_space,
           const std::string& node)
    : domain_(domain),
      prefix_(fmt::format("@ros2_lv/{}/{}/", domain, session)),
      names_(fmt::format("%/{}/{}", mangled(name_space), node)) {}

std::string Keys::of_topic(const KeyedTopic& topic) const {
  return fmt::format("{}{}/{}/{}", domain_, topic.name, dds_type(topic.type), topic.hash);
}

std::string Keys::of_all_tokens() const { return fmt::format("@ros2_lv/{}/**", domain_); }

std::string Keys::node_token() const { return fmt::format("{}0/0/NN/{}", prefix_, names_); }

// Reliability and durability are always stated, since their defaults have changed between versions.
std::string Keys::endpoint_token(const KeyedTopic& topic, bool publishes, Qos qos) {
  const bool is_reliable = qos.delivery == Delivery::reliable || qos.delivery == Delivery::latched;
  return fmt::format("{}0/{}/{}/{}/{}/{}/{}/{}:{}:,{}:,:,:,,", prefix_, ++endpoints_,
                     publishes ? "MP" : "MS", names_, mangled(topic.name), dds_type(topic.type),
                     topic.hash, is_reliable ? 1 : 2, qos.delivery == Delivery::latched ? 1 : 2,
                     qos.depth);
}

std::optional<Endpoint> endpoint_of_token(std::string_view token) {
  constexpr std::size_t kKind = 5;
  constexpr std::size_t kTopic = 9;
  constexpr std::size_t kType = 10;
  constexpr std::size_t kPolicies = 12;
  const std::vector<std::string_view> parts = parts_of(token, '/');
  if (parts.size() <= kPolicies || !formats::is_one_of(parts[kKind], {"MP", "MS"}))
    return std::nullopt;
  const std::vector<std::string_view> policies = parts_of(parts[kPolicies], ':');
  if (policies.size() < 2) return std::nullopt;
  // Zenoh connects a subscription with any publisher, whatever either asks for.
  const bool publishes = parts[kKind] == "MP";
  return Endpoint{.topic = formats::printable(swapped(parts[kTopic], '%', '/')),
                  .type = ros_type(parts[kType]),
                  .publishes = publishes,
                  .is_reliable = publishes && policies[0] != "2",
                  .is_latched = publishes && policies[1] == "1"};
}

ros::Guid gid_of_token(std::string_view token) {
  const XXH128_hash_t hash = XXH3_128bits(token.data(), token.size());
  return std::bit_cast<ros::Guid>(std::array{hash.low64, hash.high64});
}

std::uint64_t number_of_gid(const ros::Guid& gid) {
  const auto [low, high] = std::bit_cast<std::array<std::uint64_t, 2>>(gid);
  return low ^ high;
}

std::string attachment_of(std::int64_t sequence, std::int64_t unix_nanoseconds,
                          const ros::Guid& gid) {
  std::string bytes;
  formats::store_number(bytes, sequence);
  formats::store_number(bytes, unix_nanoseconds);
  bytes += static_cast<char>(gid.size());
  return bytes.append(gid.begin(), gid.end());
}

// Early versions name each field, but there too it comes last.
ros::Guid gid_of_attachment(std::string_view attachment) {
  ros::Guid gid{};
  if (attachment.size() >= gid.size())
    std::ranges::copy(attachment.substr(attachment.size() - gid.size()), gid.begin());
  return gid;
}

}  // namespace retrace::ros2

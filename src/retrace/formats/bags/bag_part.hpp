#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "retrace/formats/ros/decode.hpp"

namespace retrace::formats {

struct Topic {
  std::string name;
  std::string type_name;
  ros::Type type = ros::Type::other;
  ros::Encoding encoding = ros::Encoding::cdr;
};

/// Valid until the next one is read.
struct BagMessage {
  const Topic* topic = nullptr;
  double log_time = 0;  ///< When it was recorded, s
  std::string_view data;

  ros::WireReader wire() const { return {data, topic->encoding}; }
};

/// The messages of one file of a bag, in the file's order. No index is used, because a recording
/// that was interrupted has none. Everything throws InputError with the cause at damage.
class BagPart {
 public:
  BagPart() = default;
  BagPart(const BagPart&) = delete;
  BagPart& operator=(const BagPart&) = delete;
  virtual ~BagPart() = default;

  virtual std::optional<BagMessage> next() = 0;

 protected:
  /// Without an `encoding`, the messages are only counted.
  void add_topic(std::int64_t id, std::string_view name, std::string_view type_name,
                 std::optional<ros::Encoding> encoding);
  const Topic& topic(std::int64_t id) const;

 private:
  std::map<std::int64_t, Topic> topics_;
};

std::unique_ptr<BagPart> open_mcap(const std::filesystem::path& path);
std::unique_ptr<BagPart> open_ros1_bag(const std::filesystem::path& path);
/// Leaves out the other topics where `only_topic` is given.
std::unique_ptr<BagPart> open_sqlite_bag(const std::filesystem::path& path,
                                         const std::optional<std::string>& only_topic);

}  // namespace retrace::formats

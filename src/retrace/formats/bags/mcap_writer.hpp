#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "retrace/formats/ros/encode.hpp"

namespace retrace::formats {

/// Writes ROS 2 messages as MCAP: in zstd chunks, with the indexes that viewers seek by.
class McapWriter {
 public:
  /// Receives the file's bytes in order.
  using Sink = std::function<void(std::string_view)>;

  explicit McapWriter(Sink sink);

  /// A topic keeps the type of its first message. A time before the last one is raised to it.
  void write(const std::string& topic, double time, const ros::Encoded& message);
  void finish();

 private:
  struct Channel {
    std::uint16_t id = 0;
    std::uint64_t messages = 0;
    std::string index;  ///< Of its messages in the open chunk
  };

  Channel& channel_for(const std::string& topic, std::string_view type);
  void close_chunk();
  std::string statistics() const;
  void emit(std::string_view bytes);

  Sink sink_;
  std::uint64_t position_ = 0;
  std::map<std::string, Channel> channels_;
  std::string chunk_;
  std::uint32_t chunks_ = 0;
  std::uint64_t messages_ = 0;
  std::uint64_t first_time_ = 0;
  std::uint64_t chunk_time_ = 0;
  std::uint64_t last_time_ = 0;
  // The records that the summary repeats or adds.
  std::string schema_records_;
  std::string channel_records_;
  std::string chunk_index_records_;
};

}  // namespace retrace::formats

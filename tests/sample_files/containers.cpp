#include <sqlite3.h>

#include <algorithm>

#include "sample_files/bytes.hpp"
#include "sample_files/recording.hpp"

namespace retrace::testing {
namespace {

using U32 = std::uint32_t;
using U64 = std::uint64_t;

U64 nanoseconds_at(double t) { return static_cast<U64>(std::llround(t * 1e9)); }

std::string ros2_name(std::string type) { return type.insert(type.find('/'), "/msg"); }

std::string mcap_record(char op, const std::string& content) {
  return bytes_of(op, U64{content.size()}) + content;
}

std::string ros1_fields(std::initializer_list<std::string> fields) {
  std::string bytes;
  for (const std::string& field : fields) bytes += counted(field);
  return counted(bytes);
}

/// Wraps each run of `size` records, or none where that is zero.
template <typename Wrap>
std::string in_chunks(const std::vector<std::string>& records, std::size_t size, const Wrap& wrap) {
  std::string bytes;
  std::string chunk;
  for (std::size_t i = 1; i <= records.size(); ++i) {
    chunk += records[i - 1];
    if (size == 0 || (i % size != 0 && i < records.size())) continue;
    bytes += wrap(chunk);
    chunk.clear();
  }
  return bytes + chunk;
}

}  // namespace

std::vector<Recording::Message> Recording::topics() const {
  std::vector<Message> firsts;
  for (const Message& message : messages) {
    const auto is_same = [&message](const Message& other) { return other.topic == message.topic; };
    if (std::none_of(firsts.begin(), firsts.end(), is_same)) firsts.push_back(message);
  }
  return firsts;
}

std::uint16_t Recording::topic_id(const Message& message) const {
  std::uint16_t id = 1;
  while (messages[id - 1].topic != message.topic) ++id;
  return id;
}

std::string Recording::mcap(const std::string& compression, std::size_t chunk_messages) const {
  const bool is_ros1 = wire_ == Wire::ros1;
  std::vector<std::string> records;
  for (const Message& topic : topics()) {
    const std::uint16_t id = topic_id(topic);
    records.push_back(mcap_record(3, bytes_of(id) +
                                         counted(is_ros1 ? topic.type : ros2_name(topic.type)) +
                                         counted(is_ros1 ? "ros1msg" : "ros2msg") + counted("")));
    records.push_back(mcap_record(4, bytes_of(id, id) + counted(topic.topic) +
                                         counted(is_ros1 ? "ros1" : "cdr") + counted("")));
  }
  for (const Message& message : messages) {
    const U64 time = nanoseconds_at(message.log_time);
    records.push_back(
        mcap_record(5, bytes_of(topic_id(message), U32{0}, time, time) + message.data));
  }
  const std::string body = in_chunks(records, chunk_messages, [&](const std::string& chunk) {
    const std::string data = compressed(compression, chunk);
    return mcap_record(6, bytes_of(U64{0}, U64{0}, U64{chunk.size()}, crc_of(chunk)) +
                              counted(compression) + bytes_of(U64{data.size()}) + data);
  });
  const std::string magic = "\x89MCAP0\r\n";
  return magic + mcap_record(1, counted("") + counted("")) + body +
         mcap_record(15, bytes_of(U32{0})) + mcap_record(2, bytes_of(U64{0}, U64{0}, U32{0})) +
         magic;
}

std::string Recording::ros1_bag(const std::string& compression, std::size_t chunk_messages) const {
  std::vector<std::string> records;
  for (const Message& topic : topics()) {
    records.push_back(
        ros1_fields({"op=\7", "conn=" + bytes_of(U32{topic_id(topic)}), "topic=" + topic.topic}) +
        ros1_fields({"topic=" + topic.topic, "type=" + topic.type}));
  }
  for (const Message& message : messages) {
    const U64 time = nanoseconds_at(message.log_time);
    const std::string stamp =
        bytes_of(static_cast<U32>(time / 1'000'000'000), static_cast<U32>(time % 1'000'000'000));
    records.push_back(
        ros1_fields({"op=\2", "conn=" + bytes_of(U32{topic_id(message)}), "time=" + stamp}) +
        counted(message.data));
  }
  const std::string body = in_chunks(records, chunk_messages, [&](const std::string& chunk) {
    return ros1_fields({"op=\5", "compression=" + compression,
                        "size=" + bytes_of(static_cast<U32>(chunk.size()))}) +
           counted(compressed(compression, chunk));
  });
  const auto head = [](U64 index_position) {
    return "#ROSBAG V2.0\n" + ros1_fields({"op=\3", "index_pos=" + bytes_of(index_position)}) +
           counted("    ");
  };
  return head(head(0).size() + body.size()) + body + records[0];
}

std::string Recording::sqlite_bag() const {
  sqlite3* database = nullptr;
  sqlite3_open(":memory:", &database);
  std::string sql =
      "PRAGMA page_size = 1024;"
      "CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format "
      "TEXT);"
      "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data "
      "BLOB);";
  for (const Message& topic : topics()) {
    sql += "INSERT INTO topics VALUES(" + std::to_string(topic_id(topic)) + ", '" + topic.topic +
           "', '" + ros2_name(topic.type) + "', 'cdr');";
  }
  sqlite3_exec(database, sql.c_str(), nullptr, nullptr, nullptr);
  sqlite3_stmt* insert = nullptr;
  sqlite3_prepare_v2(database, "INSERT INTO messages VALUES(NULL, ?, ?, ?)", -1, &insert, nullptr);
  for (const Message& message : messages) {
    sqlite3_bind_int(insert, 1, topic_id(message));
    sqlite3_bind_int64(insert, 2, static_cast<sqlite3_int64>(nanoseconds_at(message.log_time)));
    sqlite3_bind_blob64(insert, 3, message.data.data(), message.data.size(), nullptr);
    sqlite3_step(insert);
    sqlite3_reset(insert);
  }
  sqlite3_finalize(insert);
  sqlite3_int64 size = 0;
  unsigned char* image = sqlite3_serialize(database, "main", &size, 0);
  std::string bytes(image, image + size);
  sqlite3_free(image);
  sqlite3_close(database);
  return bytes;
}

}  // namespace retrace::testing

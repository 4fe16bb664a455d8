#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>

#include "retrace/formats/io/byte_reader.hpp"

namespace retrace::formats {

/// Finds a rosbag2 database's messages by looking at each of its pages in turn.
///
/// SQLite reaches rows through a tree whose upper pages may lie anywhere in the file, so a cut can
/// hide rows long before it, even all of them. The rows themselves lie in the order of recording.
class SqliteSalvage {
 public:
  struct Row {
    std::int64_t id = 0;
    std::int64_t topic_id = 0;
    std::int64_t timestamp = 0;
    std::string_view data;  ///< Valid until the next row is read
  };

  explicit SqliteSalvage(const std::filesystem::path& path);

  /// The next whole row whose id is above `last_id`.
  std::optional<Row> next_after(std::int64_t last_id);

 private:
  bool read_page(std::uint64_t number, std::string& page);
  void read_payload(ByteReader cell, std::uint64_t size);
  std::optional<Row> read_cell(std::size_t index, std::int64_t last_id);

  std::ifstream file_;
  std::size_t page_size_ = 0;
  std::size_t usable_size_ = 0;
  std::uint64_t unread_bytes_ = 0;  ///< Ends the search where damaged pages point at each other
  std::uint64_t page_number_ = 1;
  std::string page_;
  std::size_t cells_ = 0;
  std::size_t next_cell_ = 0;
  std::string payload_;
};

}  // namespace retrace::formats

#include "retrace/formats/bags/bag_part.hpp"
#include "retrace/formats/bags/chunk.hpp"

namespace retrace::formats {
namespace {

/// The `name=value` pairs that head each record.
class Ros1Fields {
 public:
  explicit Ros1Fields(std::string_view bytes) : bytes_(bytes) {}

  std::optional<std::string_view> find(std::string_view name) const {
    for (ByteReader fields(bytes_); !fields.rest().empty();) {
      const std::string_view field = fields.counted();
      if (field.starts_with(name) && field.substr(name.size()).starts_with('=')) {
        return field.substr(name.size() + 1);
      }
    }
    return std::nullopt;
  }
  std::string_view text(std::string_view name) const {
    if (const auto value = find(name)) return *value;
    refuse("a record lacks its field '{}'", name);
  }
  template <typename Number>
  Number number(std::string_view name) const {
    return ByteReader(text(name)).number<Number>();
  }

 private:
  std::string_view bytes_;
};

class Ros1Reader final : public BagPart {
 public:
  explicit Ros1Reader(const std::filesystem::path& path) : stream_(path) {
    constexpr std::string_view kVersion = "#ROSBAG V2.0\n";
    read_block(stream_, kVersion.size(), header_);
    if (header_ != kVersion) refuse("it is not a ROS 1 bag of version 2.0");
  }

  std::optional<BagMessage> next() override {
    while (!unread_.rest().empty() || stream_.position() != index_position_) {
      const bool is_in_chunk = !unread_.rest().empty();
      if (auto message = is_in_chunk ? read_from_chunk() : read_from_file()) return message;
    }
    return std::nullopt;
  }

 private:
  enum class Op : std::uint8_t { message = 2, bag_header = 3, chunk = 5, connection = 7 };

  std::optional<BagMessage> read_from_chunk() {
    const Ros1Fields fields(unread_.counted());
    return interpret(fields, unread_.counted());
  }

  bool read_counted(std::string& bytes) {
    if (!read_block(stream_, sizeof(std::uint32_t), bytes)) refuse("the data is cut off");
    return read_block(stream_, load_number<std::uint32_t>(bytes.data()), bytes);
  }

  std::optional<BagMessage> read_from_file() {
    if (!read_counted(header_)) refuse("the data is cut off");
    const Ros1Fields fields(header_);
    if (fields.number<Op>("op") == Op::chunk) {
      open_chunk(fields);
      return std::nullopt;
    }
    if (!read_counted(data_)) refuse("the data is cut off");
    return interpret(fields, data_);
  }

  void open_chunk(const Ros1Fields& fields) {
    bool is_whole = read_counted(data_);
    std::uint64_t size = fields.number<std::uint32_t>("size");
    const std::string_view compression = fields.text("compression");
    // The recorder fills in a chunk's sizes only when it closes it.
    if (is_whole && data_.empty() && compression != "none") {
      constexpr std::uint64_t kOpenChunkBytes = std::uint64_t{64} << 20;
      read_block(stream_, size = kOpenChunkBytes, data_);
      is_whole = false;
    }
    chunk_ = unpack_chunk(compression, data_, size, is_whole);
    unread_ = ByteReader(chunk_);
  }

  std::optional<BagMessage> interpret(const Ros1Fields& fields, std::string_view data) {
    const auto op = fields.number<Op>("op");
    if (op == Op::bag_header) {
      if (!fields.find("encryptor").value_or("").empty()) refuse("it is encrypted");
      index_position_ = fields.number<std::uint64_t>("index_pos");
    } else if (op == Op::connection) {
      add_topic(fields.number<std::uint32_t>("conn"), fields.text("topic"),
                Ros1Fields(data).text("type"), ros::Encoding::ros1);
    } else if (op == Op::message) {
      ByteReader time(fields.text("time"));
      const double seconds = time.number<std::uint32_t>();
      return BagMessage{.topic = &topic(fields.number<std::uint32_t>("conn")),
                        .log_time = seconds + time.number<std::uint32_t>() / 1e9,
                        .data = data};
    }
    return std::nullopt;
  }

  ByteStream stream_;
  std::string header_;
  std::string data_;
  std::string chunk_;
  ByteReader unread_{""};
  std::uint64_t index_position_ = 0;  ///< Where the messages end; zero in a bag never closed
};

}  // namespace

std::unique_ptr<BagPart> open_ros1_bag(const std::filesystem::path& path) {
  return std::make_unique<Ros1Reader>(path);
}

}  // namespace retrace::formats

#include "retrace/formats/bags/bag_part.hpp"
#include "retrace/formats/bags/chunk.hpp"
#include "retrace/formats/bags/mcap.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {
namespace {

class McapReader final : public BagPart {
 public:
  explicit McapReader(const std::filesystem::path& path) : stream_(path) {
    read_block(stream_, mcap::kMagic.size(), record_);
    if (record_ != mcap::kMagic) refuse("it is not an MCAP file of version 0");
  }

  std::optional<BagMessage> next() override {
    while (!ended_) {
      const bool is_in_chunk = !unread_.rest().empty();
      if (auto message = is_in_chunk ? read_from_chunk() : read_from_file()) return message;
    }
    return std::nullopt;
  }

 private:
  std::optional<BagMessage> read_from_chunk() {
    const auto op = unread_.number<mcap::Op>();
    return interpret(op, ByteReader(unread_.bytes(unread_.number<std::uint64_t>())));
  }

  std::optional<BagMessage> read_from_file() {
    if (!read_block(stream_, 1 + sizeof(std::uint64_t), record_)) refuse("the data is cut off");
    const auto op = static_cast<mcap::Op>(record_[0]);
    if (record_[0] == 0) refuse("the data turns to zeros");
    const bool is_whole = read_block(stream_, load_number<std::uint64_t>(&record_[1]), record_);
    if (op == mcap::Op::chunk) {
      open_chunk(ByteReader(record_), is_whole);
      return std::nullopt;
    }
    if (!is_whole) refuse("the data is cut off");
    ended_ = op == mcap::Op::data_end || op == mcap::Op::footer;
    return interpret(op, ByteReader(record_));
  }

  void open_chunk(ByteReader record, bool is_whole) {
    record.bytes(2 * sizeof(std::uint64_t));  // The first and last times
    const auto size = record.number<std::uint64_t>();
    const auto checksum = record.number<std::uint32_t>();
    const std::string_view compression = record.counted();
    const auto packed_size = record.number<std::uint64_t>();
    chunk_ = unpack_chunk(compression, record.rest().substr(0, packed_size), size, is_whole);
    if (is_whole && checksum != 0 && checksum != mcap::checksum_of(chunk_)) {
      refuse("a chunk fails its checksum");
    }
    unread_ = ByteReader(chunk_);
  }

  std::optional<BagMessage> interpret(mcap::Op op, ByteReader record) {
    if (op == mcap::Op::schema) {
      const auto id = record.number<std::uint16_t>();
      schema_names_[id] = record.counted().substr(0, limits::kNameBytes);
    } else if (op == mcap::Op::channel) {
      const auto id = record.number<std::uint16_t>();
      const std::string& type_name = schema_names_[record.number<std::uint16_t>()];
      const std::string_view name = record.counted();
      add_topic(id, name, type_name, encoding_named(record.counted()));
    } else if (op == mcap::Op::message) {
      const Topic& channel = topic(record.number<std::uint16_t>());
      record.number<std::uint32_t>();  // The sequence number
      const double log_time = static_cast<double>(record.number<std::uint64_t>()) / 1e9;
      record.number<std::uint64_t>();  // The time of publishing
      return BagMessage{.topic = &channel, .log_time = log_time, .data = record.rest()};
    }
    return std::nullopt;
  }

  static std::optional<ros::Encoding> encoding_named(std::string_view name) {
    if (name == "cdr") return ros::Encoding::cdr;
    if (name == "ros1") return ros::Encoding::ros1;
    return std::nullopt;
  }

  ByteStream stream_;
  std::string record_;
  std::string chunk_;
  ByteReader unread_{""};
  std::map<std::uint16_t, std::string> schema_names_;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<BagPart> open_mcap(const std::filesystem::path& path) {
  return std::make_unique<McapReader>(path);
}

}  // namespace retrace::formats

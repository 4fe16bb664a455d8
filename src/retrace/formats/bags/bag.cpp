#include "retrace/formats/bags/bag.hpp"

#include "retrace/formats/bags/bag_files.hpp"
#include "retrace/formats/file_kind.hpp"
#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {
namespace {

std::unique_ptr<TemporaryFile> unpack_if_database(const std::filesystem::path& path) {
  ByteStream stream(path);
  if (!stream.is_compressed() || kind_of(path) != FileKind::sqlite_bag) return nullptr;
  auto copy = std::make_unique<TemporaryFile>();
  const std::uint64_t most = limits::kUnpackRatio * file_size(path);
  at_place(path.native(), [&] {
    for (std::string piece; stream.append_to(piece, limits::kMebibyte) > 0; piece.clear()) {
      if (stream.position() > most)
        refuse("unpacks to over {} times its size", limits::kUnpackRatio);
      copy->append(piece);
    }
  });
  return copy;
}

}  // namespace

Bag::Bag(const std::filesystem::path& path, const Notify& notify) : name_(path.string()) {
  for (const std::filesystem::path& file : bag_files(path, notify)) {
    files_.push_back({.path = file, .unpacked = unpack_if_database(file)});
  }
}

std::unique_ptr<BagPart> BagCursor::open(const Bag::File& file) const {
  if (file.unpacked) return open_sqlite_bag(file.unpacked->path(), only_topic_);
  std::string head;
  ByteStream(file.path).append_to(head, 1);
  if (head == "\x89") return open_mcap(file.path);
  if (head == "#") return open_ros1_bag(file.path);
  if (head == "S") return open_sqlite_bag(file.path, only_topic_);
  refuse("it is {}", head.empty() ? "empty" : "not a bag");
}

std::optional<BagMessage> BagCursor::next_in_file() {
  if (!part_) part_ = open(bag_->files_[file_index_]);
  while (std::optional<BagMessage> message = part_->next()) {
    ++messages_in_file_;
    if (only_topic_ && message->topic->name != *only_topic_) continue;
    // rosbag2 can compress each message by itself, and CDR never starts like zstd.
    if (message->topic->type != ros::Type::other &&
        message->topic->encoding == ros::Encoding::cdr && codec_of(message->data) == Codec::zstd) {
      unpacked_message_ = decompress(Codec::zstd, message->data, limits::kBlockBytes);
      message->data = unpacked_message_;
    }
    return message;
  }
  return std::nullopt;
}

std::optional<BagMessage> BagCursor::next() {
  for (; file_index_ < bag_->files_.size(); ++file_index_) {
    try {
      if (std::optional<BagMessage> message = next_in_file()) return message;
    } catch (const InputError& error) {
      damage_.push_back(fmt::format("{}: after {} messages, {}",
                                    bag_->files_[file_index_].path.native(), messages_in_file_,
                                    error.what()));
    }
    part_.reset();
    messages_in_file_ = 0;
  }
  return std::nullopt;
}

}  // namespace retrace::formats

#include "retrace/formats/bags/mcap_writer.hpp"

#include <zstd.h>

#include "retrace/formats/bags/mcap.hpp"
#include "retrace/formats/io/byte_reader.hpp"

namespace retrace::formats {
namespace {

using mcap::Op;

constexpr std::size_t kChunkBytes = std::size_t{1} << 20;
constexpr std::uint32_t kNoChecksum = 0;

void store_field(std::string& bytes, std::string_view text) {
  store_number(bytes, static_cast<std::uint32_t>(text.size()));
  bytes += text;
}

template <typename Number>
  requires std::is_unsigned_v<Number> || std::is_enum_v<Number>
void store_field(std::string& bytes, Number value) {
  store_number(bytes, value);
}

/// Numbers keep their width, and strings, lists and maps get their 32-bit size first.
template <typename... Fields>
std::string packed(const Fields&... fields) {
  std::string bytes;
  (store_field(bytes, fields), ...);
  return bytes;
}

std::string record(Op op, std::string_view fields, std::string_view data = "") {
  return packed(op, std::uint64_t{fields.size() + data.size()}).append(fields).append(data);
}

std::string zstd_packed(std::string_view bytes) {
  constexpr int kQuickLevel = 1;
  std::string output(ZSTD_compressBound(bytes.size()), '\0');
  const std::size_t size =
      ZSTD_compress(output.data(), output.size(), bytes.data(), bytes.size(), kQuickLevel);
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  output.resize(size);
  return output;
}

}  // namespace

McapWriter::McapWriter(Sink sink) : sink_(std::move(sink)) {
  emit(mcap::kMagic);
  emit(record(Op::header, packed("ros2", "retrace")));
}

void McapWriter::emit(std::string_view bytes) {
  sink_(bytes);
  position_ += bytes.size();
}

McapWriter::Channel& McapWriter::channel_for(const std::string& topic, std::string_view type) {
  const auto [entry, is_new] = channels_.try_emplace(topic);
  if (is_new) {
    const auto id = entry->second.id = static_cast<std::uint16_t>(channels_.size());
    const std::string schema =
        record(Op::schema, packed(id, type, "ros2msg", ros::definition_of(type)));
    const std::string channel =
        record(Op::channel, packed(id, id, topic, "cdr", packed("offered_qos_profiles", "")));
    emit(schema + channel);
    schema_records_ += schema;
    channel_records_ += channel;
  }
  return entry->second;
}

void McapWriter::write(const std::string& topic, double time, const ros::Encoded& message) {
  last_time_ = std::max(last_time_, ros::nanoseconds_of(time));
  if (messages_++ == 0) first_time_ = last_time_;
  if (chunk_.empty()) chunk_time_ = last_time_;
  Channel& channel = channel_for(topic, message.type);
  channel.index += packed(last_time_, std::uint64_t{chunk_.size()});
  const auto sequence = static_cast<std::uint32_t>(channel.messages++);
  chunk_ +=
      record(Op::message, packed(channel.id, sequence, last_time_, last_time_), message.bytes);
  if (chunk_.size() >= kChunkBytes) close_chunk();
}

void McapWriter::close_chunk() {
  if (chunk_.empty()) return;
  const std::string data = zstd_packed(chunk_);
  const std::uint64_t size = chunk_.size();
  const std::uint64_t packed_size = data.size();
  const std::uint64_t start = position_;
  emit(record(Op::chunk,
              packed(chunk_time_, last_time_, size, mcap::checksum_of(chunk_), "zstd", packed_size),
              data));
  const std::uint64_t end = position_;

  std::string index_positions;
  for (auto& [topic, channel] : channels_) {
    if (channel.index.empty()) continue;
    index_positions += packed(channel.id, position_);
    emit(record(Op::message_index, packed(channel.id, channel.index)));
    channel.index.clear();
  }
  chunk_index_records_ +=
      record(Op::chunk_index, packed(chunk_time_, last_time_, start, end - start, index_positions,
                                     position_ - end, "zstd", packed_size, size));
  ++chunks_;
  chunk_.clear();
}

std::string McapWriter::statistics() const {
  std::string counts;
  for (const auto& [topic, channel] : channels_) counts += packed(channel.id, channel.messages);
  const auto topics = static_cast<std::uint16_t>(channels_.size());
  constexpr std::uint32_t kAttachments = 0;
  constexpr std::uint32_t kMetadata = 0;
  return record(Op::statistics, packed(messages_, topics, std::uint32_t{topics}, kAttachments,
                                       kMetadata, chunks_, first_time_, last_time_, counts));
}

void McapWriter::finish() {
  close_chunk();
  emit(record(Op::data_end, packed(kNoChecksum)));
  const std::uint64_t summary_start = position_;
  std::string offsets;
  const auto emit_group = [&](Op op, const std::string& records) {
    if (records.empty()) return;
    offsets += record(Op::summary_offset, packed(op, position_, std::uint64_t{records.size()}));
    emit(records);
  };
  emit_group(Op::schema, schema_records_);
  emit_group(Op::channel, channel_records_);
  emit_group(Op::statistics, statistics());
  emit_group(Op::chunk_index, chunk_index_records_);
  const std::uint64_t offsets_start = position_;
  emit(offsets);
  emit(record(Op::footer, packed(summary_start, offsets_start, kNoChecksum)));
  emit(mcap::kMagic);
}

}  // namespace retrace::formats

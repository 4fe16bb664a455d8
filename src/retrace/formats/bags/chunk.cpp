#include "retrace/formats/bags/chunk.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {
namespace {

void check_block_size(std::uint64_t size) {
  if (size <= limits::kBlockBytes) return;
  refuse("a record of {} bytes is beyond the limit of {} MiB", size,
         limits::kBlockBytes / limits::kMebibyte);
}

Codec codec_named(std::string_view name) {
  if (name == "zstd") return Codec::zstd;
  if (name == "lz4") return Codec::lz4;
  if (name == "bz2") return Codec::bzip2;
  refuse("the compression {} is unknown", excerpt(name));
}

}  // namespace

bool read_block(ByteStream& stream, std::uint64_t size, std::string& bytes) {
  check_block_size(size);
  bytes.clear();
  return stream.append_to(bytes, size) == size;
}

std::string unpack_chunk(std::string_view compression, std::string_view data, std::uint64_t size,
                         bool is_whole) {
  check_block_size(size);
  if (compression.empty() || compression == "none") return std::string(data);
  std::string records =
      decompress(codec_named(compression), data, size, is_whole ? Ending::whole : Ending::cut_off);
  if (is_whole && records.size() != size) refuse("a chunk is smaller than it says");
  return records;
}

}  // namespace retrace::formats

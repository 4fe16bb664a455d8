#include "retrace/store/blob.hpp"

#include <zstd.h>

#include <bit>
#include <memory>

#include "retrace/core/error.hpp"

namespace retrace::store {

void BlobWriter::require(bool condition, const char* cause) {
  if (!condition) throw JobError(std::string("a record of the map cannot be saved: ") + cause);
}

void BlobWriter::real(double value) {
  require(std::isfinite(value), "a number is not finite");
  const auto bits = std::bit_cast<std::uint64_t>(value);
  for (int shift = 0; shift < 64; shift += 8) bytes_ += static_cast<char>(bits >> shift);
}

void BlobWriter::integer(std::int64_t value) {
  auto bits = static_cast<std::uint64_t>(value < 0 ? -2 * value - 1 : 2 * value);
  for (; bits >= 0x80; bits >>= 7) bytes_ += static_cast<char>(bits | 0x80);
  bytes_ += static_cast<char>(bits);
}

std::string BlobWriter::compressed() const {
  // Making a context costs more than a small record does.
  thread_local const std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context(
      ZSTD_createCCtx(), ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  std::string frame(ZSTD_compressBound(bytes_.size()), '\0');
  const std::size_t size =
      ZSTD_compress2(context.get(), frame.data(), frame.size(), bytes_.data(), bytes_.size());
  require(ZSTD_isError(size) == 0, ZSTD_getErrorName(size));
  frame.resize(size);
  frame.shrink_to_fit();
  return frame;
}

void BlobReader::require(bool condition, const char* cause) {
  if (!condition) throw InputError(cause);
}

BlobReader::BlobReader(std::string_view frame) {
  constexpr std::size_t kLargestBlob = std::size_t{64} << 20;
  thread_local const std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context(
      ZSTD_createDCtx(), ZSTD_freeDCtx);
  const auto size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  require(size <= kLargestBlob, "its header is wrong");
  bytes_.resize(size);
  require(
      ZSTD_decompressDCtx(context.get(), bytes_.data(), size, frame.data(), frame.size()) == size,
      "it fails its checksum");
}

double BlobReader::real() {
  std::uint64_t bits = 0;
  for (int shift = 0; shift < 64; shift += 8) bits |= byte() << shift;
  const auto value = std::bit_cast<double>(bits);
  require(std::isfinite(value), "a number is not finite");
  return value;
}

std::int64_t BlobReader::integer() {
  std::uint64_t bits = 0;
  for (int shift = 0;; shift += 7) {
    require(shift < 35, "a number is too large");
    const std::uint64_t next = byte();
    bits |= (next & 0x7f) << shift;
    if (next < 0x80) break;
  }
  const auto half = static_cast<std::int64_t>(bits / 2);
  return bits % 2 == 0 ? half : -half - 1;
}

std::size_t BlobReader::count(std::int64_t items, std::size_t least_bytes_each) const {
  const std::size_t room = (bytes_.size() - position_) / least_bytes_each;
  require(items >= 0 && static_cast<std::size_t>(items) <= room, "it is cut short");
  return static_cast<std::size_t>(items);
}

std::uint64_t BlobReader::byte() {
  require(position_ < bytes_.size(), "it is cut short");
  return static_cast<unsigned char>(bytes_[position_++]);
}

}  // namespace retrace::store

#include "retrace/formats/flight/segment_ring.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <zstd.h>

#include <algorithm>
#include <cerrno>

#include "retrace/core/error.hpp"
#include "retrace/formats/flight/steps.hpp"

namespace retrace::formats {

SegmentRing::SegmentRing(std::filesystem::path folder, std::uint64_t most_bytes)
    : folder_(std::move(folder)),
      most_bytes_(most_bytes),
      compressor_(ZSTD_createCCtx(), &ZSTD_freeCCtx) {
  ZSTD_CCtx_setParameter(compressor_.get(), ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(compressor_.get(), ZSTD_c_checksumFlag, 1);
}

SegmentRing::~SegmentRing() { close_segment(); }

// Each line is a frame of its own, so a file is whole after every write.
void SegmentRing::append(std::string_view line) {
  constexpr std::uint64_t kSegments = 32;
  constexpr std::uint64_t kLargestSegment = 32 << 20;
  packed_.resize(ZSTD_compressBound(line.size()));
  const std::size_t size =
      ZSTD_compress2(compressor_.get(), packed_.data(), packed_.size(), line.data(), line.size());
  if (ZSTD_isError(size) != 0) throw JobError(ZSTD_getErrorName(size));
  if (open_.bytes + size > std::min(most_bytes_ / kSegments, kLargestSegment)) close_segment();
  make_room(size);

  const std::filesystem::path path = flight_segment(folder_, open_.number);
  if (file_ < 0) file_ = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  for (std::size_t written = 0; written < size;) {
    const ssize_t count = file_ < 0 ? -1 : write(file_, packed_.data() + written, size - written);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) {
      throw JobError(fmt::format("{}: {}", path.native(), std::generic_category().message(errno)));
    }
    written += static_cast<std::size_t>(count);
  }
  open_.bytes += size;
  total_bytes_ += size;
}

void SegmentRing::leave_gap() {
  close_segment();
  ++open_.number;
}

void SegmentRing::sync() const {
  if (file_ >= 0) fdatasync(file_);
}

void SegmentRing::close_segment() {
  if (file_ < 0) return;
  sync();
  close(file_);
  file_ = -1;
  if (!expendable_.empty() || total_bytes_ > most_bytes_ / 2) expendable_.push_back(open_);
  open_ = {.number = open_.number + 1};
}

void SegmentRing::make_room(std::uint64_t bytes) {
  while (total_bytes_ + bytes > most_bytes_) {
    if (expendable_.empty()) throw JobError("one step is too large for the size allowed");
    std::error_code already_gone;
    remove(flight_segment(folder_, expendable_.front().number), already_gone);
    total_bytes_ -= expendable_.front().bytes;
    expendable_.pop_front();
  }
}

}  // namespace retrace::formats

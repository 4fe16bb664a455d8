#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

struct ZSTD_CCtx_s;

namespace retrace::formats {

/// Compressed lines in numbered files, which together never exceed a size. The first half of that
/// size is kept for good; in the second, the newest lines push out the oldest.
class SegmentRing {
 public:
  SegmentRing(std::filesystem::path folder, std::uint64_t most_bytes);
  SegmentRing(const SegmentRing&) = delete;
  SegmentRing& operator=(const SegmentRing&) = delete;
  ~SegmentRing();

  /// The line can be read back even if the process is killed next. Throws JobError.
  void append(std::string_view line);
  /// Marks that lines were lost here.
  void leave_gap();
  /// Makes what is written outlast a power cut.
  void sync() const;

 private:
  struct Segment {
    std::size_t number = 0;
    std::uint64_t bytes = 0;
  };

  void close_segment();
  void make_room(std::uint64_t bytes);

  std::filesystem::path folder_;
  std::uint64_t most_bytes_;
  std::unique_ptr<ZSTD_CCtx_s, std::size_t (*)(ZSTD_CCtx_s*)> compressor_;
  std::string packed_;
  int file_ = -1;
  Segment open_{.number = 1};
  std::uint64_t total_bytes_ = 0;
  std::deque<Segment> expendable_;
};

}  // namespace retrace::formats

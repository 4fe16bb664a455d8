#include "retrace/formats/flight/reader.hpp"

#include <zstd.h>

#include <algorithm>
#include <charconv>

#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {

FlightReader::FlightReader(std::filesystem::path folder, Notify notify)
    : folder_(std::move(folder)), notify_(std::move(notify)) {
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, unreadable)) {
    const std::string name = entry.path().filename();
    std::size_t number = 0;
    std::from_chars(name.data(), name.data() + name.size(), number);
    if (name == flight_segment({}, number)) numbers_.push_back(number);
  }
  if (numbers_.empty()) refuse("{}: holds no recorded steps", folder_.native());
  std::sort(numbers_.begin(), numbers_.end());
}

FlightStep FlightReader::next_in_segment() {
  const std::string_view rest = std::string_view(segment_).substr(position_);
  const std::size_t size = ZSTD_findFrameCompressedSize(rest.data(), rest.size());
  if (ZSTD_isError(size) != 0) refuse("a step is cut off or damaged");
  position_ += size;
  return parse_flight_step(decompress(Codec::zstd, rest.substr(0, size), limits::kBlockBytes));
}

std::optional<FlightStep> FlightReader::next() {
  while (position_ < segment_.size() || opened_ < numbers_.size()) {
    try {
      if (position_ == segment_.size()) {
        const std::size_t number = numbers_[opened_++];
        is_past_gap_ = is_past_gap_ || number != opened_;
        segment_ = read_bytes(flight_segment(folder_, number), limits::kBlockBytes,
                              ByteStream::Unpack::no);
        position_ = 0;
      }
      return next_in_segment();
    } catch (const InputError& error) {
      is_past_gap_ = true;
      position_ = segment_.size();
      if (!notify_) continue;
      notify_(fmt::format("{}: read up to the damage: {}",
                          flight_segment(folder_, numbers_[opened_ - 1]).native(), error.what()));
    }
  }
  return std::nullopt;
}

}  // namespace retrace::formats

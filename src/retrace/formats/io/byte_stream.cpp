#include "retrace/formats/io/byte_stream.hpp"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {
namespace {

constexpr std::size_t kInputBytes = std::size_t{1} << 16;

std::string last_system_error() { return std::generic_category().message(errno); }

}  // namespace

ByteStream::ByteStream(const std::filesystem::path& path, Unpack unpack)
    : file_(std::fopen(path.c_str(), "rb"), &std::fclose) {
  if (!file_) refuse("{}: cannot be opened: {}", path.native(), last_system_error());
  std::error_code error;
  if (is_directory(path, error)) refuse("{}: is a folder, and a file is needed", path.native());
  if (is_regular_file(path, error)) file_size_ = file_size(path, error);
  at_place(path.native(), [this] { refill(); });
  if (unpack == Unpack::yes) codec_ = codec_of(input_);
}

std::size_t ByteStream::read_file(std::span<char> output) {
  const std::size_t count = std::fread(output.data(), 1, output.size(), file_.get());
  if (std::ferror(file_.get()) != 0) refuse("cannot be read: {}", last_system_error());
  file_position_ += count;
  return count;
}

void ByteStream::refill() {
  input_.resize(kInputBytes);
  input_.resize(read_file(input_));
  input_used_ = 0;
}

std::size_t ByteStream::read_some(std::span<char> output) {
  if (!codec_) {
    if (input_used_ == input_.size()) return read_file(output);
    const std::size_t count = input_.copy(output.data(), output.size(), input_used_);
    input_used_ += count;
    return count;
  }
  while (true) {
    if (input_used_ == input_.size()) refill();
    if (!frame_ && input_.empty()) return 0;
    if (!frame_) frame_ = Decompressor::create(*codec_);
    const auto step = frame_->step(std::string_view(input_).substr(input_used_), output);
    if (step.damaged) refuse("the compressed data is damaged");
    input_used_ += step.consumed;
    if (step.ended) frame_.reset();
    if (step.produced > 0) return step.produced;
    if (!step.ended && step.consumed == 0) refuse("the compressed data is cut off");
  }
}

std::size_t ByteStream::append_to(std::string& bytes, std::size_t count) {
  const std::size_t start = bytes.size();
  std::size_t filled = 0;
  while (filled < count) {
    if (start + filled == bytes.size()) {
      const std::size_t room = std::max<std::size_t>({kInputBytes, 2 * filled, file_size_ + 1});
      bytes.resize(start + std::min(count, room));
    }
    const std::size_t got = read_some(std::span(bytes).subspan(start + filled));
    if (got == 0) break;
    filled += got;
    position_ += got;
  }
  bytes.resize(start + filled);
  return filled;
}

double ByteStream::progress() const {
  const std::uint64_t used = file_position_ - (input_.size() - input_used_);
  if (file_size_ == 0) return 0;
  return std::min(1.0, static_cast<double>(used) / static_cast<double>(file_size_));
}

std::string read_bytes(const std::filesystem::path& path, std::size_t most,
                       ByteStream::Unpack unpack) {
  ByteStream stream(path, unpack);
  std::string bytes;
  std::error_code no_size;
  const bool is_too_large = file_size(path, no_size) > most && !no_size;
  at_place(path.native(), [&] {
    if (is_too_large || stream.append_to(bytes, most + 1) > most) {
      refuse("is larger than the limit of {} MiB", most / limits::kMebibyte);
    }
  });
  return bytes;
}

}  // namespace retrace::formats

#include "retrace/formats/images/stereo_folder.hpp"

#include <array>

#include "retrace/formats/folder.hpp"
#include "retrace/formats/images/photo.hpp"
#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/text_file.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

bool is_photo_file(const std::filesystem::path& file) {
  return is_one_of(lowercase(file.extension().native()), {".png", ".jpg", ".jpeg"});
}

bool has_images_of(const std::filesystem::path& folder, int camera) {
  std::error_code absent;
  return is_directory(folder / fmt::format("image_{}", camera), absent);
}

std::array<double, 12> read_projection(const std::filesystem::path& file, int camera) {
  LineReader lines(file);
  while (std::optional<std::string_view> line = lines.next()) {
    const std::size_t colon = line->find(':');
    if (colon == std::string_view::npos ||
        lowercase(trimmed(line->substr(0, colon))) != fmt::format("p{}", camera))
      continue;
    line->remove_prefix(colon + 1);
    std::array<double, 12> matrix{};
    for (double& value : matrix) {
      const std::optional<double> number = parse_number(take_word(*line));
      if (!number) refuse("{}: P{} needs 12 numbers", lines.place(), camera);
      value = *number;
    }
    return matrix;
  }
  refuse("{}: has no line for P{}", file.native(), camera);
}

}  // namespace

bool StereoFolder::is_one(const std::filesystem::path& folder) {
  return has_images_of(folder, 0) || has_images_of(folder, 2);
}

// KITTI's grey cameras are 0 and 1, and its colour cameras 2 and 3.
StereoFolder::StereoFolder(const std::filesystem::path& folder) {
  const int first = has_images_of(folder, 0) ? 0 : 2;
  std::error_code absent;
  has_depth_ = !has_images_of(folder, first + 1) && is_directory(folder / "depth", absent);
  const std::array<double, 12> left = read_projection(folder / "calib.txt", first);
  const std::array<double, 12> right =
      has_depth_ ? left : read_projection(folder / "calib.txt", first + 1);
  camera_ = {.fx = left[0],
             .fy = left[5],
             .cx = left[2],
             .cy = left[6],
             .baseline = (left[3] - right[3]) / left[0]};
  left_ = files_in(folder / fmt::format("image_{}", first), is_photo_file);
  right_ =
      files_in(folder / (has_depth_ ? "depth" : fmt::format("image_{}", first + 1)), is_photo_file);
  if (left_.empty() || left_.size() != right_.size()) {
    refuse("{}: has {} left and {} {} images", folder.native(), left_.size(), right_.size(),
           has_depth_ ? "depth" : "right");
  }
}

StereoPair StereoFolder::read(std::size_t index) const {
  const auto decoded = [](const std::filesystem::path& file, const auto& decode) {
    const std::string bytes = read_bytes(file, limits::kBlockBytes);
    return at_place(file.native(), [&] { return decode(bytes); });
  };
  StereoPair pair{camera_, decoded(left_[index], decode_photo)};
  if (has_depth_) {
    pair.depth = decoded(
        right_[index], [&](std::string_view bytes) { return decode_depth_png(bytes, pair.left); });
  } else {
    pair.right = decoded(right_[index], decode_photo);
  }
  if (const char* fault = pair.fault()) refuse("{}: {}", left_[index].native(), fault);
  return pair;
}

}  // namespace retrace::formats

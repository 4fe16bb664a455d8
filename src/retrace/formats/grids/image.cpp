#include "retrace/formats/grids/image.hpp"

#include <png.h>

#include <array>
#include <csetjmp>
#include <cstring>

#include "retrace/formats/grids/bmp.hpp"
#include "retrace/formats/io/byte_stream.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

std::uint64_t take_netpbm_number(std::string_view& bytes) {
  std::string_view word = take_word(bytes);
  while (word.starts_with('#')) {
    take_line(bytes);
    word = take_word(bytes);
  }
  if (word.empty()) refuse("the image is cut off");
  const std::optional<std::uint64_t> number = parse_count(word);
  if (!number) refuse("the image has {} where a number is needed", excerpt(word));
  return *number;
}

GreyImage parse_netpbm(std::string_view bytes) {
  const bool is_text = bytes[1] == '2' || bytes[1] == '3';
  const std::size_t channels = bytes[1] == '3' || bytes[1] == '6' ? 3 : 1;
  bytes.remove_prefix(2);
  const std::uint64_t width = take_netpbm_number(bytes);
  const std::uint64_t height = take_netpbm_number(bytes);
  const std::uint64_t white = take_netpbm_number(bytes);
  GreyImage image = empty_image(width, height);
  if (white == 0 || white > 0xffff) refuse("white is {}; it must be from 1 to 65535", white);
  const std::size_t sample_bytes = is_text || white > 0xff ? 2 : 1;
  if (bytes.size() < width * height * channels * sample_bytes + (is_text ? 0 : 1)) {
    refuse("the image is cut off");
  }
  if (!is_text) bytes.remove_prefix(1);

  const auto take_sample = [&] {
    if (is_text) return take_netpbm_number(bytes);
    std::uint64_t sample = 0;
    for (const char byte : bytes.substr(0, sample_bytes)) {
      sample = sample << 8 | static_cast<unsigned char>(byte);
    }
    bytes.remove_prefix(sample_bytes);
    return sample;
  };
  image.grey.resize(width * height);
  for (std::uint8_t& grey : image.grey) {
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < channels; ++i) sum += std::min(white, take_sample());
    grey = static_cast<std::uint8_t>((sum * 255 + channels * white / 2) / (channels * white));
  }
  return image;
}

/// libpng's simpler interface applies gamma, which would move grey levels across the thresholds.
class PngReader {
 public:
  explicit PngReader(std::string_view bytes)
      : bytes_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, [](auto, auto) {})),
        info_(png_create_info_struct(png_)) {
    png_set_read_fn(png_, this, on_read);
  }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  GreyImage read() {
    const std::size_t file_bytes = bytes_.size();
    int passes = 1;
    guarded([&] {
      png_read_info(png_, info_);
      png_set_expand(png_);
      png_set_scale_16(png_);
      passes = png_set_interlace_handling(png_);
    });
    GreyImage image =
        empty_image(png_get_image_width(png_, info_), png_get_image_height(png_, info_));
    constexpr std::size_t kBestDeflateRatio = 1032;
    const auto rows = static_cast<std::size_t>(image.height);
    if (png_get_rowbytes(png_, info_) * rows > kBestDeflateRatio * file_bytes) {
      refuse("the image is cut off");
    }
    guarded([&] { png_read_update_info(png_, info_); });

    // Only an interlaced image needs all of its rows at once.
    const std::size_t row_bytes = png_get_rowbytes(png_, info_);
    std::vector<png_byte> pixels(row_bytes * (passes > 1 ? rows : 1));
    for (int pass = 1; pass <= passes; ++pass) {
      for (std::size_t row = 0; row < rows; ++row) {
        png_byte* start = pixels.data() + (passes > 1 ? row * row_bytes : 0);
        guarded([&] { png_read_row(png_, start, nullptr); });
        if (pass == passes) append_row(start, image);
      }
    }
    return image;
  }

 private:
  void append_row(const png_byte* pixel, GreyImage& image) const {
    const int channels = png_get_channels(png_, info_);
    for (int column = 0; column < image.width; ++column, pixel += channels) {
      image.grey.push_back(channels < 3 ? pixel[0] : (pixel[0] + pixel[1] + pixel[2] + 1) / 3);
      if (channels % 2 == 0) image.alpha.push_back(pixel[channels - 1]);
    }
  }

  /// libpng reports errors by longjmp, so `calls` may hold nothing that needs destroying.
  template <typename Calls>
  void guarded(const Calls& calls) {
    if (setjmp(png_jmpbuf(png_)) != 0) refuse("the PNG is damaged: {}", error_.data());
    calls();
  }

  static void on_error(png_structp png, png_const_charp message) {
    auto& error = static_cast<PngReader*>(png_get_error_ptr(png))->error_;
    std::string_view(message).copy(error.data(), error.size() - 1);
    png_longjmp(png, 1);
  }

  static void on_read(png_structp png, png_bytep output, std::size_t count) {
    std::string_view& bytes = static_cast<PngReader*>(png_get_io_ptr(png))->bytes_;
    if (count > bytes.size()) png_error(png, "it is cut off");
    std::memcpy(output, bytes.data(), count);
    bytes.remove_prefix(count);
  }

  std::string_view bytes_;
  std::array<char, 128> error_{};
  png_structp png_;
  png_infop info_;
};

}  // namespace

GreyImage empty_image(std::uint64_t width, std::uint64_t height) {
  if (width == 0 || height == 0) refuse("the image has no pixels");
  if (width > limits::kGridCells / height) {
    refuse("{} x {} pixels are more than the limit of {}", width, height, limits::kGridCells);
  }
  return {.width = static_cast<int>(width), .height = static_cast<int>(height)};
}

GreyImage read_image(const std::filesystem::path& path) {
  const std::string bytes = read_bytes(path, limits::kBlockBytes);
  return at_place(path.native(), [&bytes] {
    if (bytes.starts_with("\x89PNG")) return PngReader(bytes).read();
    if (is_one_of(bytes.substr(0, 2), {"P2", "P3", "P5", "P6"})) return parse_netpbm(bytes);
    if (bytes.starts_with("BM")) return parse_bmp(bytes);
    refuse("is not a PGM, PNG or BMP image");
  });
}

}  // namespace retrace::formats

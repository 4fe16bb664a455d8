#include "retrace/formats/images/photo.hpp"

#include <png.h>
#include <turbojpeg.h>

#include <memory>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {
namespace {

Image decode_png(std::string_view bytes) {
  png_image png{.version = PNG_IMAGE_VERSION};
  const std::unique_ptr<png_image, void (*)(png_imagep)> owner(&png, png_image_free);
  const auto require = [&png](int succeeded) {
    if (succeeded == 0) refuse("the PNG is damaged: {}", static_cast<const char*>(png.message));
  };
  require(png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()));
  const bool has_colour = (png.format & PNG_FORMAT_FLAG_COLOR) != 0;
  Image image = blank_image(png.width, png.height, has_colour ? 3 : 1);
  png.format = has_colour ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY;
  require(png_image_finish_read(&png, nullptr, image.pixels.data(), 0, nullptr));
  return image;
}

Image decode_jpeg(std::string_view bytes) {
  const std::unique_ptr<void, int (*)(tjhandle)> decoder(tjInitDecompress(), tjDestroy);
  const auto require = [&decoder](int status) {
    if (status != 0) refuse("the JPEG is damaged: {}", tjGetErrorStr2(decoder.get()));
  };
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  int width = 0;
  int height = 0;
  int subsampling = 0;
  int colours = 0;
  require(tjDecompressHeader3(decoder.get(), data, bytes.size(), &width, &height, &subsampling,
                              &colours));
  Image image = blank_image(width, height, colours == TJCS_GRAY ? 1 : 3);
  require(tjDecompress2(decoder.get(), data, bytes.size(), image.pixels.data(), width, 0, height,
                        colours == TJCS_GRAY ? TJPF_GRAY : TJPF_RGB,
                        TJFLAG_STOPONWARNING | TJFLAG_LIMITSCANS));
  return image;
}

}  // namespace

Image blank_image(std::uint64_t width, std::uint64_t height, int channels) {
  if (width == 0 || height == 0) refuse("the image has no pixels");
  if (std::max(width, height) > limits::kImageSide) {
    refuse("{} x {} pixels are more than the limit of {} each way", width, height,
           limits::kImageSide);
  }
  return {static_cast<int>(width), static_cast<int>(height), channels,
          std::vector<std::uint8_t>(width * height * channels)};
}

Image decode_photo(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return decode_png(bytes);
  if (bytes.starts_with("\xff\xd8")) return decode_jpeg(bytes);
  refuse("the image is neither a PNG nor a JPEG");
}

}  // namespace retrace::formats

#include "retrace/formats/images/photo.hpp"

#include <png.h>
#include <turbojpeg.h>

#include <memory>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {
namespace {

class PhotoPng {
 public:
  explicit PhotoPng(std::string_view bytes) {
    require(png_image_begin_read_from_memory(&png_, bytes.data(), bytes.size()));
  }

  const png_image& header() const { return png_; }

  void read(png_uint_32 format, void* pixels) {
    png_.format = format;
    require(png_image_finish_read(&png_, nullptr, pixels, 0, nullptr));
  }

 private:
  void require(int succeeded) const {
    if (succeeded == 0) refuse("the PNG is damaged: {}", static_cast<const char*>(png_.message));
  }

  png_image png_{.version = PNG_IMAGE_VERSION};
  std::unique_ptr<png_image, void (*)(png_imagep)> owner_{&png_, png_image_free};
};

Image decode_png(std::string_view bytes) {
  PhotoPng png(bytes);
  const bool has_colour = (png.header().format & PNG_FORMAT_FLAG_COLOR) != 0;
  Image image = blank_image(png.header().width, png.header().height, has_colour ? 3 : 1);
  png.read(has_colour ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY, image.pixels.data());
  return image;
}

/// libpng would bend the values by any gamma that the file states, as if they were light.
std::string without_ancillary_chunks(std::string_view png) {
  constexpr std::size_t kSignature = 8;
  constexpr std::size_t kFraming = 12;
  std::string kept(png.substr(0, kSignature));
  for (png.remove_prefix(kept.size()); png.size() >= kFraming;) {
    const std::string_view chunk =
        png.substr(0, kFraming + png_get_uint_32(reinterpret_cast<png_const_bytep>(png.data())));
    if (chunk[4] < 'a') kept += chunk;
    png.remove_prefix(chunk.size());
  }
  return kept;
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

std::vector<std::uint16_t> decode_depth_png(std::string_view bytes, const Image& picture) {
  if (!bytes.starts_with("\x89PNG")) refuse("the depth image is not a PNG");
  const std::string plain = without_ancillary_chunks(bytes);
  PhotoPng png(plain);
  const png_image& header = png.header();
  if (header.format != PNG_FORMAT_LINEAR_Y) refuse("the depth image is not grey, of 16 bits");
  require_size_of(picture, header.width, header.height);
  std::vector<std::uint16_t> depths(std::size_t{header.width} * header.height);
  png.read(PNG_FORMAT_LINEAR_Y, depths.data());
  return depths;
}

void require_size_of(const Image& picture, std::int64_t width, std::int64_t height) {
  if (width == picture.width && height == picture.height) return;
  refuse(
      "the depth image is {} x {}, and the picture {} x {}; it must be registered to the picture",
      width, height, picture.width, picture.height);
}

std::vector<std::uint8_t> depth_bytes(const StereoPair& pair) {
  std::vector<std::uint8_t> bytes;
  bytes.reserve(2 * pair.depth.size());
  for (const std::uint16_t depth : pair.depth) {
    bytes.push_back(depth & 0xff);
    bytes.push_back(depth >> 8);
  }
  return bytes;
}

}  // namespace retrace::formats

#include "retrace/formats/images/stereo_json.hpp"

#include <map>

#include "retrace/formats/images/photo.hpp"
#include "retrace/formats/io/base64.hpp"
#include "retrace/formats/io/refuse.hpp"

namespace retrace::formats {
namespace {

std::vector<std::uint16_t> depths_of(std::string_view bytes) {
  if (bytes.empty() || bytes.size() % 2 != 0) refuse("in stereo, depth needs two bytes a pixel");
  std::vector<std::uint16_t> depths(bytes.size() / 2);
  for (std::size_t i = 0; i < depths.size(); ++i) {
    depths[i] =
        static_cast<std::uint8_t>(bytes[2 * i]) | static_cast<std::uint8_t>(bytes[2 * i + 1]) << 8;
  }
  return depths;
}

}  // namespace

StereoPair parse_stereo(JsonCursor& json) {
  std::map<std::string_view, double> numbers;
  std::map<std::string_view, std::string> images;
  json.members([&](std::string_view key) {
    if (key == "left" || key == "right" || key == "depth") {
      images[key] = from_base64(json.raw_value(), "an image of stereo");
    } else {
      numbers[key] = json.number();
    }
  });
  const auto number = [&](std::string_view key) {
    if (!numbers.contains(key) || !(std::abs(numbers[key]) < 1e6))
      refuse("stereo needs a finite {}", key);
    return numbers[key];
  };
  const auto image = [&](std::string_view key) {
    const std::string& bytes = images[key];
    if (!numbers.contains("width")) return decode_photo(bytes);
    Image raw{.width = static_cast<int>(number("width")),
              .height = static_cast<int>(number("height")),
              .pixels = {bytes.begin(), bytes.end()}};
    raw.channels = std::ssize(bytes) == std::int64_t{raw.width} * raw.height ? 1 : 3;
    return raw;
  };
  const auto number_or_zero = [&](std::string_view key) {
    return numbers.contains(key) ? number(key) : 0;
  };
  const bool has_depth = images.contains("depth");
  StereoPair pair{{number("fx"), number("fy"), number("cx"), number("cy"),
                   has_depth ? number_or_zero("baseline") : number("baseline")},
                  image("left")};
  pair.right_delay = number_or_zero("right_delay");
  if (!has_depth || images.contains("right")) pair.right = image("right");
  if (has_depth) {
    pair.depth = numbers.contains("width") ? depths_of(images["depth"])
                                           : decode_depth_png(images["depth"], pair.left);
  }
  if (const char* fault = pair.fault()) refuse("in stereo, {}", fault);
  return pair;
}

JsonObject stereo_json(const StereoPair& pair) {
  const auto [fx, fy, cx, cy, baseline] = pair.camera;
  JsonObject json;
  json.add("fx", fx)
      .add("fy", fy)
      .add("cx", cx)
      .add("cy", cy)
      .add("baseline", baseline)
      .add("width", pair.left.width)
      .add("height", pair.left.height)
      .add("left", json_bytes(pair.left.pixels));
  if (pair.right_delay != 0) json.add("right_delay", pair.right_delay);
  if (pair.has_depth()) json.add("depth", json_bytes(depth_bytes(pair)));
  if (!pair.has_depth() || !pair.right.pixels.empty())
    json.add("right", json_bytes(pair.right.pixels));
  return json;
}

}  // namespace retrace::formats

#include "retrace/console/tiles.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::console {

Tiles::Tiles(std::string url, std::string credit)
    : url_(std::move(url)), credit_(std::move(credit)) {
  // The origin goes into a header, and Leaflet fails on any other braces.
  bool is_usable = (url_.starts_with("http://") || url_.starts_with("https://")) &&
                   formats::lowercase(origin()).find_first_not_of(
                       "abcdefghijklmnopqrstuvwxyz0123456789-.:/") == std::string::npos &&
                   std::ranges::count(url_, '{') == 3;
  for (const char* field : {"{z}", "{x}", "{y}"}) {
    is_usable = is_usable && url_.find(field) != std::string::npos;
  }
  if (!is_usable) {
    formats::refuse("the tiles' address is {}; it must be like https://HOST/{{z}}/{{x}}/{{y}}.png",
                    url_);
  }
}

std::string Tiles::origin() const { return url_.substr(0, url_.find('/', url_.find("//") + 2)); }

}  // namespace retrace::console

#include "retrace/formats/routes/geographic.hpp"

#include <GeographicLib/LocalCartesian.hpp>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

GeoPoint parse_origin(std::string_view text) {
  const std::size_t mark = text.find(text.find(';') == std::string_view::npos ? ',' : ';');
  if (mark != std::string_view::npos) {
    const std::optional<double> latitude = parse_number(trimmed(text.substr(0, mark)));
    const std::optional<double> longitude = parse_number(trimmed(text.substr(mark + 1)));
    if (latitude && longitude) return valid_place({.latitude = *latitude, .longitude = *longitude});
  }
  refuse("--route-origin is {}; it must be LAT,LON in degrees", excerpt(text));
}

std::size_t choose_track(const std::vector<GeoTrack>& tracks, std::optional<int> wanted) {
  if (!wanted) {
    const auto is_shorter = [](const GeoTrack& a, const GeoTrack& b) {
      return a.size() < b.size();
    };
    return static_cast<std::size_t>(std::max_element(tracks.begin(), tracks.end(), is_shorter) -
                                    tracks.begin());
  }
  if (*wanted < 1 || *wanted > std::ssize(tracks)) {
    refuse("--route-track is {}; it must be from 1 to {}", *wanted, tracks.size());
  }
  return static_cast<std::size_t>(*wanted - 1);
}

}  // namespace

GeoPoint valid_place(GeoPoint point) {
  if (std::abs(point.latitude) <= 90 && std::abs(point.longitude) <= 360) return point;
  refuse("latitude {} and longitude {} are no place on Earth; they must be WGS 84 degrees",
         point.latitude, point.longitude);
}

RawRoute route_of_track(GeoFile file, const RouteFileOptions& options) {
  std::erase_if(file.tracks, [](const GeoTrack& track) { return track.empty(); });
  if (file.tracks.empty()) refuse("holds no positions");
  const std::size_t index = choose_track(file.tracks, options.track);
  const GeoTrack& track = file.tracks[index];
  const GeoPoint origin = options.origin ? parse_origin(*options.origin) : track[0];

  constexpr double kReceiverTolerance = 3;
  constexpr double kDrawingTolerance = 1;
  RawRoute route{.format = file.format,
                 .least_tolerance = file.is_recorded ? kReceiverTolerance : kDrawingTolerance};
  if (file.tracks.size() > 1 && !options.track) {
    route.remarks.push_back(fmt::format(
        "of its {} tracks, number {} has the most points and is used; see --route-track",
        file.tracks.size(), index + 1));
  }
  route.remarks.push_back(fmt::format("x is east and y north of latitude {:.8f}, longitude {:.8f}",
                                      origin.latitude, origin.longitude));
  const GeographicLib::LocalCartesian frame(origin.latitude, origin.longitude);
  for (const GeoPoint& point : track) {
    Vec3 at;
    frame.Forward(point.latitude, point.longitude, 0, at.x, at.y, at.z);
    if (std::hypot(at.x, at.y, at.z) > limits::kRouteMetres) {
      refuse("point {} is more than the limit of {} km from the origin", route.points.size() + 1,
             limits::kRouteMetres / 1000);
    }
    route.points.push_back({.pose = {{.x = at.x, .y = at.y}}});
  }
  return route;
}

}  // namespace retrace::formats

#include <pugixml.hpp>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/routes/geographic.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

std::string_view local_name(const pugi::xml_node& node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

std::ptrdiff_t line_at(std::string_view text, std::ptrdiff_t offset) {
  return 1 + std::count(text.begin(),
                        text.begin() + std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(text)),
                        '\n');
}

void append_gpx_points(const pugi::xml_node& parent, std::string_view name, std::string_view text,
                       GeoTrack& track) {
  for (const pugi::xml_node& node : parent) {
    if (local_name(node) != name) continue;
    try {
      const auto latitude = parse_number(trimmed(node.attribute("lat").value()));
      const auto longitude = parse_number(trimmed(node.attribute("lon").value()));
      if (!latitude || !longitude) refuse("a {} needs numbers for lat and lon", name);
      track.push_back(valid_place({.latitude = *latitude, .longitude = *longitude}));
    } catch (const InputError& error) {
      refuse("line {}: {}", line_at(text, node.offset_debug()), error.what());
    }
  }
}

}  // namespace

GeoFile parse_gpx(std::string_view text) {
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_minimal, pugi::encoding_utf8);
  if (!result) {
    refuse("line {}: the XML is damaged or cut off: {}", line_at(text, result.offset),
           result.description());
  }
  const pugi::xml_node root = document.document_element();
  if (local_name(root) != "gpx") refuse("is XML of the kind {}, not GPX", excerpt(root.name()));

  GeoFile file{.format = "GPX"};
  for (const pugi::xml_node& node : root) {
    GeoTrack track;
    if (local_name(node) == "trk") {
      for (const pugi::xml_node& segment : node) append_gpx_points(segment, "trkpt", text, track);
      file.is_recorded = file.is_recorded || !track.empty();
    }
    if (local_name(node) == "rte") append_gpx_points(node, "rtept", text, track);
    if (!track.empty()) file.tracks.push_back(std::move(track));
  }
  if (file.tracks.empty()) append_gpx_points(root, "wpt", text, file.tracks.emplace_back());
  return file;
}

}  // namespace retrace::formats

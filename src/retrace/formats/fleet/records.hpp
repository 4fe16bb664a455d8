#pragma once

#include <string_view>

#include "retrace/formats/text/json_writer.hpp"
#include "retrace/navigation/commission.hpp"

// What a robot keeps of its fleet. Each reader throws InputError.

namespace retrace::formats {

/// For flight recordings.
JsonObject news_json(const FleetNews& news);
FleetNews parse_news(std::string_view json);

/// For the agenda's file.
JsonObject commission_json(const Commission& commission);
Commission parse_commission(std::string_view json);

/// The maps that a robot holds. One with no file is that which it was started with.
struct MapList {
  std::vector<MapEdition> maps;
  std::string enabled;  ///< By its file
  std::uint32_t downloads = 0;
};

JsonObject map_list_json(const MapList& list);
MapList parse_map_list(std::string_view json);

/// For the link's answers and the console.
JsonObject fleet_json(const FleetState& fleet);

}  // namespace retrace::formats

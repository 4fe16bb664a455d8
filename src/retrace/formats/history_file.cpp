#include "retrace/formats/history_file.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <fstream>

#include "retrace/core/error.hpp"
#include "retrace/formats/memory_file.hpp"
#include "retrace/map/calendar.hpp"

namespace retrace::formats {
namespace {

constexpr std::uintmax_t kLargestHistory = 10'000'000;

std::optional<Event> parse_event(const std::string& line) try {
  const nlohmann::json json = nlohmann::json::parse(line);
  Event event{.number = json.at("number"),
              .time = json.at("clock"),
              .goal = json.value("goal", 0U),
              .what = json.at("what"),
              .place = json.value("place", "")};
  for (int kind = 0; kind <= static_cast<int>(EventKind::edit); ++kind) {
    if (json.at("kind") == name_of(static_cast<EventKind>(kind)))
      event.kind = static_cast<EventKind>(kind);
  }
  if (json.contains("vertex")) {
    event.spot = Spot{json.at("vertex"), json.at("along")};
    event.position = {json.at("x"), json.at("y")};
  }
  return event;
} catch (const nlohmann::json::exception&) {
  return std::nullopt;
}

/// A spreadsheet would take a name that begins with "=" for a formula.
std::string csv_text(const std::string& text) {
  std::string cell = text.find_first_of("=+-@") == 0 ? "\"'" : "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

bool ends_in_mid_line(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  return file.seekg(-1, std::ios::end) && file.get() != '\n';
}

}  // namespace

JsonObject event_json(const Event& event) {
  JsonObject json(3);
  json.add("number", event.number)
      .add("time", map::time_in_words(event.time))
      .add("clock", event.time)
      .add("kind", name_of(event.kind))
      .add("what", event.what);
  if (event.goal != 0) json.add("goal", event.goal);
  if (!event.spot) return json;
  return json.add("place", event.place)
      .add("vertex", event.spot->vertex)
      .add("along", event.spot->along)
      .add("x", event.position.x)
      .add("y", event.position.y);
}

std::string history_csv(std::span<const Event> events) {
  std::string text = "number,time,kind,goal,what,place,vertex,along,x,y\n";
  for (const Event& event : events) {
    text += fmt::format("{},{},{},{},{},{},", event.number, map::time_in_words(event.time),
                        name_of(event.kind), event.goal != 0 ? std::to_string(event.goal) : "",
                        csv_text(event.what), csv_text(event.place));
    text += event.spot ? fmt::format("{},{:.2f},{:.2f},{:.2f}\n", event.spot->vertex,
                                     event.spot->along, event.position.x, event.position.y)
                       : ",,,\n";
  }
  return text;
}

std::vector<Event> read_history(const std::filesystem::path& path) {
  std::vector<Event> events;
  for (const char* suffix : {".1", ""}) {
    std::ifstream file(path.native() + suffix, std::ios::binary);
    for (std::string line; std::getline(file, line);) {
      std::optional<Event> event = parse_event(line);
      // A write that failed halfway is made again.
      if (event && (events.empty() || event->number > events.back().number))
        events.push_back(std::move(*event));
    }
  }
  return events;
}

void append_history(const std::filesystem::path& path, std::span<const Event> events) {
  std::error_code absent;
  if (const std::uintmax_t size = file_size(path, absent); !absent && size > kLargestHistory)
    rename(path, path.native() + ".1", absent);
  std::string text = ends_in_mid_line(path) ? "\n" : "";
  for (const Event& event : events) text += event_json(event).str() + '\n';
  if (!write_durably(path, "abe", text))
    throw JobError(fmt::format("{}: cannot be written: {}", path.string(),
                               std::generic_category().message(errno)));
}

}  // namespace retrace::formats

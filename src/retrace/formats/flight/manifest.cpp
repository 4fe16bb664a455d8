#include "retrace/formats/flight/manifest.hpp"

#include <algorithm>
#include <fstream>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/json_writer.hpp"
#include "retrace/formats/yaml.hpp"

namespace retrace::formats {
namespace {

bool stays_within_folder(const std::filesystem::path& path) {
  return path.is_relative() && std::find(path.begin(), path.end(), "..") == path.end();
}

FlightManifest::Argument read_flight_argument(const Yaml& node) {
  const std::optional<Yaml> name = node.find("name");
  const std::optional<Yaml> input = node.find("input");
  if (input && !stays_within_folder(input->text())) input->refuse("lies outside the recording");
  return {.name = name ? name->text() : "",
          .value = input ? input->text() : node.at("value").text(),
          .is_input = input.has_value()};
}

/// A map's journal, default state and later versions, or a grid map's picture, relative to the
/// file's folder.
std::vector<std::filesystem::path> companions_of(const std::filesystem::path& file) {
  std::vector<std::filesystem::path> companions{
      file.filename() += "-wal", file.filename() += "-journal", file.filename() += ".state",
      file.filename() += ".maps"};
  if (file.extension() != ".yaml" && file.extension() != ".yml") return companions;
  try {
    if (const auto image = Yaml::read(file).find("image")) companions.emplace_back(image->text());
  } catch (const InputError&) {
    return companions;  // The command itself says what is wrong with it.
  }
  return companions;
}

}  // namespace

void write_flight_manifest(const std::filesystem::path& folder, const FlightManifest& manifest) {
  const auto argument_json = [](const FlightManifest::Argument& argument) {
    JsonObject json;
    if (!argument.name.empty()) json.add("name", argument.name);
    return json.add(argument.is_input ? "input" : "value", argument.value);
  };
  const auto& [at, turn] = manifest.T_robot_sensor;
  const std::filesystem::path path = folder / "flight.json";
  std::ofstream file(path);
  file << indented_json(
      JsonObject()
          .add("format", kFlightFormatVersion)
          .add("program", manifest.program_version)
          .add("command", manifest.command)
          .add("arguments", json_list(manifest.arguments, argument_json))
          .add("mount", JsonList().add(at.x, at.y, at.z, turn.x, turn.y, turn.z, turn.w))
          .str());
  if (!file.flush()) throw JobError(fmt::format("{}: cannot be written", path.native()));
}

FlightManifest read_flight_manifest(const std::filesystem::path& folder) {
  std::error_code unreadable;
  if (!exists(folder / "flight.json", unreadable)) {
    refuse("{}: is no flight recording, for it holds no flight.json", folder.native());
  }
  const Yaml file = Yaml::read(folder / "flight.json");
  if (const Yaml format = file.at("format"); format.number() > kFlightFormatVersion) {
    format.refuse(
        fmt::format("is newer than {}, the last that this Retrace reads", kFlightFormatVersion));
  }
  const std::vector<double> mount = file.at("mount").numbers(7);
  FlightManifest manifest{
      .program_version = file.at("program").text(),
      .command = file.at("command").text(),
      .T_robot_sensor = {{mount[0], mount[1], mount[2]}, {mount[3], mount[4], mount[5], mount[6]}}};
  for (const Yaml& node : file.at("arguments").items()) {
    manifest.arguments.push_back(read_flight_argument(node));
  }
  return manifest;
}

std::string copy_flight_input(const std::filesystem::path& input,
                              const std::filesystem::path& folder, std::size_t number) {
  const std::filesystem::path source = input.has_filename() ? input : input.parent_path();
  const std::filesystem::path place = std::filesystem::path("inputs") / std::to_string(number);
  try {
    std::vector<std::filesystem::path> files = companions_of(source);
    files.push_back(source.filename());
    create_directories(folder / place);
    for (const std::filesystem::path& file : files) {
      if (!stays_within_folder(file) || !exists(source.parent_path() / file)) continue;
      create_directories((folder / place / file).parent_path());
      copy(source.parent_path() / file, folder / place / file,
           std::filesystem::copy_options::recursive);
    }
  } catch (const std::filesystem::filesystem_error& error) {
    throw JobError(fmt::format("{}: cannot be copied into the flight recording: {}", input.native(),
                               error.code().message()));
  }
  return place / source.filename();
}

}  // namespace retrace::formats

#include "retrace/console/sandbox_file.hpp"

#include "retrace/core/error.hpp"
#include "retrace/formats/memory_file.hpp"
#include "retrace/formats/text/json_writer.hpp"
#include "retrace/formats/yaml.hpp"

namespace retrace::console {

std::optional<SandboxPoses> read_sandbox(const std::filesystem::path& path,
                                         const std::string& world) try {
  const Yaml file = Yaml::read(path);
  const auto pose = [&file](const char* key) {
    const std::vector<double> numbers = file.at(key).numbers(3);
    return Pose2{{numbers[0], numbers[1]}, numbers[2]};
  };
  if (file.at("world").text() != world) return std::nullopt;
  return SandboxPoses{pose("robot"), pose("map")};
} catch (const InputError&) {
  return std::nullopt;
}

void write_sandbox(const std::filesystem::path& path, const std::string& world,
                   const SandboxPoses& poses) {
  const formats::JsonObject json = formats::JsonObject(4)
                                       .add("world", world)
                                       .add("robot", poses.T_world_robot)
                                       .add("map", poses.T_world_map);
  formats::write_memory(path, formats::indented_json(json.str()) + '\n');
}

}  // namespace retrace::console

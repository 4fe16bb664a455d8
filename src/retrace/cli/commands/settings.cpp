#include "retrace/core/settings.hpp"

#include <fmt/core.h>

#include "retrace/cli/commands/commands.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/links/fleet/options.hpp"
#include "retrace/links/ros2/wire/options.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace::cli {
namespace {

struct SettingsArguments {};

constexpr const char* kRobotHelp = R"(# Settings

`retrace settings` prints this page from the declarations in the code.

## Robot file

`--robot FILE` takes YAML, in which a dotted name is a nested key.

```yaml
drive: differential
footprint: [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]]
limits: {speed: 1.25, reverse_speed: 0.5}
lidar: {mount: [0.2, 0, 0.3, 0, 0, 0]}
```

`footprint` is required: the corners of the outline in metres, x forward and y left. A car needs
`wheelbase`, and has its origin on the rear axle. `lidar.mount` is x, y, z, roll, pitch and yaw in
metres and radians. Without it, a log's own mount is used, or else the lidar is at the origin.
A stereo robot gives `camera.mount` in its place, or both for a lidar that guards.
)";

constexpr const char* kSensorHelp = R"(
### Further sensors

Each entry of `sensors` has a `mount`, and perhaps these. [Sensors](sensors.md#several-sensors) has the rest.
)";

constexpr const char* kNavigationHelp = R"(
## Navigation

`--config FILE` takes these as YAML, and `--set NAME=VALUE` overrides one.
)";

constexpr const char* kRos2Help = R"(
## ROS 2

These go in the same file, and count with `--link ros2` and for `retrace ros2`.
)";

constexpr const char* kFleetHelp = R"(
## A fleet's broker

These too, with `--fleet`. Those of a [fleet](fleet.md) that bear on driving are under Navigation.
)";

template <typename Options>
void print_reference(const char* introduction) {
  Options defaults;
  Settings settings;
  declare(settings, defaults);
  fmt::print("{}\n| Name | Default | Unit | Allowed | Meaning |\n|---|---|---|---|---|\n",
             introduction);
  for (const Settings::Entry& entry : settings.entries()) {
    fmt::print("| `{}` | {} | {} | {} | {} |\n", entry.name, entry.read(), entry.unit,
               entry.allowed, entry.meaning);
  }
}

void run_settings(const SettingsArguments& /*arguments*/) {
  print_reference<Robot>(kRobotHelp);
  print_reference<FurtherSensor>(kSensorHelp);
  print_reference<NavigationOptions>(kNavigationHelp);
  print_reference<ros2::Options>(kRos2Help);
  print_reference<fleet::Options>(kFleetHelp);
}

}  // namespace

void add_settings(Parser& program) {
  program.command("settings", "Print every setting with its default and range").runs(run_settings);
}

}  // namespace retrace::cli

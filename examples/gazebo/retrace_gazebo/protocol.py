"""What the bridge and the process that runs Gazebo agree on."""

from typing import Any, TypedDict

ROBOT_NAME = "retrace_robot"
COMMAND_TOPIC = "/retrace/command"
CONTACT_TOPIC = "/retrace/contact"
ODOMETRY_TOPIC = "/retrace/odometry"
SCAN_TOPIC = "/retrace/scan"

Json = dict[str, Any]


class Setup(TypedDict):
    world_file: str
    world_name: str
    start: list[float]  # The model's x, y, z and yaw
    steps_per_scan: int
    is_car: bool
    axles: list[str]
    lidar_link: str
    lidar_name: str


class Frame(TypedDict):
    observation: Json  # All that the navigator may see
    truth: list[float]  # Of the point about which the robot turns: x, y, yaw
    mount: list[float] | None  # The lidar from there, unless it is in a nested model
    touching: list[str]

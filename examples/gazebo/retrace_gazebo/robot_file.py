"""What the bridge needs of Retrace's robot file, and whether that agrees with the model."""

from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from .errors import BadInput, tell
from .geometry import Pose
from .model import Model


class RobotFile(NamedTuple):
    path: Path
    drive: str
    footprint: list[complex]
    speed: float
    mount: Pose

    def check_drive(self, model: Model) -> None:
        if self.drive != model.drive:
            raise BadInput(f"{self.path}: its drive is {self.drive}, "
                           f"but that of {model.path} is {model.drive}")
        if (lag := model.steering_lag()) > 0.3:
            tell(f"warning: the steering of {model.path} lags by {lag:.1f} s. "
                 "Give its drive plugin <steer_p_gain>8</steer_p_gain>")

    def check_mount(self, true: Pose) -> None:
        error = true.to(self.mount)
        if abs(error.position) > 0.03 or abs(error.yaw) > 0.03:
            tell(f"warning: {self.path}: lidar.mount is not the model's, which has "
                 f"x {true.x:z.3f}, y {true.y:z.3f} and yaw {true.yaw:z.3f}")


def read_robot_file(path: Path) -> RobotFile:
    # Only Gazebo's environment has it, and the tests run outside that.
    yaml = import_module("yaml")
    try:
        keys = yaml.safe_load(path.read_bytes())
        x, y, _, _, _, yaw = map(float, keys["lidar"]["mount"])
        footprint = [complex(float(ahead), float(left)) for ahead, left in keys["footprint"]]
        return RobotFile(path, keys.get("drive", "differential"), footprint,
                         float(keys.get("limits", {}).get("speed", 1)), Pose(x, y, yaw))
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except yaml.YAMLError as error:
        raise BadInput(f"{path}: it is not YAML: {error}") from None
    except (AttributeError, KeyError, TypeError, ValueError):
        raise BadInput(f"{path}: it needs a `footprint` of [x, y] corners, a `lidar.mount` of "
                       "six numbers, and numbers for its `limits`") from None

from __future__ import annotations

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import Trajectory

__version__: str

_Path: TypeAlias = str | PathLike[str]
# What a YAML file of that kind holds, or its path.
_Document: TypeAlias = Mapping[str, Any] | _Path
_Goal: TypeAlias = dict[str, Any]
_Goals: TypeAlias = _Goal | Sequence[_Goal]
_Pose: TypeAlias = tuple[float, float, float]
_Table: TypeAlias = NDArray[np.float64]


class InputError(ValueError):
    """Bad usage or input."""


class JobError(RuntimeError):
    """The job ran and failed."""


class Robot:
    def __init__(self, source: _Document) -> None: ...
    @property
    def footprint(self) -> _Table: ...
    @property
    def is_car(self) -> bool: ...


class LaserScan:
    """An infinite range is free as far as `range_max`, and NaN says nothing."""

    def __init__(self, ranges: ArrayLike, angle_min: float, angle_increment: float,
                 range_max: float, range_min: float = 0, time_increment: float = 0,
                 time_offset: float = 0) -> None: ...

    @property
    def ranges(self) -> NDArray[np.float32]: ...
    @property
    def angle_min(self) -> float: ...
    @property
    def angle_increment(self) -> float: ...
    @property
    def range_min(self) -> float: ...
    @property
    def range_max(self) -> float: ...


class PointCloud:
    """Rows that are not finite are dropped. Times count from the observation's."""

    def __init__(self, points: ArrayLike, times: ArrayLike | None = None) -> None: ...
    @property
    def points(self) -> NDArray[np.float32]: ...
    @property
    def times(self) -> NDArray[np.float32]: ...


class StereoPair:
    """Rectified, and grey or RGB."""

    def __init__(self, left: NDArray[np.uint8], right: NDArray[np.uint8], fx: float, fy: float,
                 cx: float, cy: float, baseline: float) -> None: ...

    @staticmethod
    def with_depth(image: NDArray[np.uint8], depth: NDArray[np.uint16], fx: float, fy: float,
                   cx: float, cy: float) -> StereoPair:
        """From an RGB-D camera. Depths are millimetres, or 0 where unknown."""

    @property
    def depth(self) -> NDArray[np.uint16] | None: ...
    @property
    def left(self) -> NDArray[np.uint8]: ...
    @property
    def right(self) -> NDArray[np.uint8]: ...


class Observation:
    """The fields are those of a line of the stdio link."""

    def __init__(self, t: float, *, scan: LaserScan | None = None, cloud: PointCloud | None = None,
                 stereo: StereoPair | None = None,
                 sensors: Mapping[str, LaserScan | PointCloud] | None = None,
                 odom: ArrayLike | None = None, velocity: ArrayLike | None = None,
                 pose: ArrayLike | None = None, gyro: ArrayLike | None = None,
                 accel: ArrayLike | None = None, gyro_samples: ArrayLike | None = None,
                 gnss: dict[str, float] | None = None, battery: float | None = None,
                 utc: float | None = None, goals: _Goals | None = None,
                 path: ArrayLike | None = None, obstacles: ArrayLike | None = None,
                 emergency_stop: bool | None = None, deadman: bool | None = None) -> None: ...

    @staticmethod
    def from_json(line: str) -> Observation: ...
    def to_json(self) -> str: ...
    @property
    def t(self) -> float: ...
    @property
    def odom(self) -> _Pose | None: ...
    @property
    def velocity(self) -> tuple[float, float] | None: ...
    @property
    def scan(self) -> LaserScan | None: ...
    @property
    def cloud(self) -> PointCloud | None: ...
    @property
    def stereo(self) -> StereoPair | None: ...


class Command:
    def __init__(self, v: float = 0, w: float = 0, steer: float = 0) -> None: ...
    @property
    def t(self) -> float: ...
    @property
    def v(self) -> float: ...
    @property
    def w(self) -> float: ...
    @property
    def steer(self) -> float: ...
    @property
    def reason(self) -> str: ...

    @property
    def state(self) -> Literal[
        "teaching", "localizing", "driving", "waiting", "lost", "stopped", "arrived"]: ...


class Log:
    """A bag, or any other log that the program reads. Topics are found where none is named."""

    def __init__(self, path: _Path, robot: Robot | None = None, *, lidar: str | None = None,
                 left: str | None = None, right: str | None = None, odom: str | None = None,
                 imu: str | None = None, start: float | None = None,
                 until: float | None = None) -> None: ...

    def __iter__(self) -> Log: ...
    def __next__(self) -> Observation: ...


class Map:
    """With no path it is empty, and in memory. A writable one is created where it is absent."""

    def __init__(self, path: _Path | None = None, *, writable: bool = False) -> None: ...
    @property
    def length(self) -> float: ...
    @property
    def places(self) -> dict[str, _Pose]: ...

    def teaches(self) -> list[_Table]:
        """The poses of each, as rows of x, y, z, qx, qy, qz, qw."""

    def points(self, spacing: float = 0.05) -> _Table: ...

    def edit(self, goal: _Goal) -> str:
        """Makes and saves one edit, and returns any remark."""

    def close(self) -> None: ...
    def __enter__(self) -> Map: ...
    def __exit__(self, *error: object) -> None: ...


class Navigator:
    """The whole robot: observations in, commands out."""

    @staticmethod
    def teach(map: Map, robot: Robot, settings: _Document | None = None) -> Navigator: ...
    @staticmethod
    def localize(map: Map, robot: Robot, settings: _Document | None = None) -> Navigator: ...
    @staticmethod
    def repeat(map: Map, robot: Robot, settings: _Document | None = None) -> Navigator: ...

    @staticmethod
    def mission(map: Map, robot: Robot, settings: _Document | None = None,
                goals: _Goals | None = None) -> Navigator: ...

    @staticmethod
    def follow(route: ArrayLike, robot: Robot, settings: _Document | None = None) -> Navigator: ...

    @staticmethod
    def goto(waypoints: ArrayLike, robot: Robot,
             settings: _Document | None = None) -> Navigator: ...

    @staticmethod
    def explore(robot: Robot, settings: _Document | None = None) -> Navigator: ...
    def step(self, observation: Observation, goals: _Goals | None = None) -> Command: ...

    def finish(self) -> None:
        """Saves whatever is unsaved. It then takes no more steps."""

    def __enter__(self) -> Navigator: ...
    def __exit__(self, *error: object) -> None: ...

    @property
    def localization(self) -> Literal[
        "teaching", "localized", "dead_reckoning", "localizing", "lost"]: ...

    @property
    def pose(self) -> _Pose | None: ...
    @property
    def plan(self) -> _Table: ...
    @property
    def health(self) -> dict[str, dict[str, str]]: ...

    @property
    def work(self) -> dict[str, Any]:
        """The link's `mission`."""


class Simulator:
    """One robot in a scenario's world: as it was for the teach, or with its new obstacles."""

    def __init__(self, scenario: _Document, robot: Robot | None = None, *,
                 as_taught: bool = False) -> None: ...

    def teach(self, map: Map) -> None:
        """Drives the scenario's routes into an empty map. This simulator's robot stays put."""

    def observe(self) -> Observation: ...
    def advance(self, command: Command) -> None: ...
    @property
    def robot(self) -> Robot: ...
    @property
    def t(self) -> float: ...
    @property
    def pose(self) -> _Pose: ...
    @property
    def clearance(self) -> float: ...


def teach(log: Log | _Path, map: _Path, robot: Robot | None = None,
          settings: _Document | None = None, *, merge: bool = False) -> Trajectory:
    """Creates the map, or branches from it. If that fails, the map is as it was."""


def localize(log: Log | _Path, map: Map | _Path, robot: Robot | None = None,
             settings: _Document | None = None) -> Trajectory: ...


def plan(route: ArrayLike, obstacles: ArrayLike, robot: Robot | None = None,
         settings: _Document | None = None) -> _Table:
    """Along rows of x, y and perhaps yaw, and round rows of x, y and perhaps radius.

    Returns rows of x, y, yaw, the distance along the route, and that to its left.
    """

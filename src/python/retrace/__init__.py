"""Teach-and-repeat navigation for ground robots. Units are SI, with x forward and y left."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._core import (
    Command, InputError, JobError, LaserScan, Log, Map, Navigator, Observation, PointCloud, Robot,
    Simulator, StereoPair, __version__, localize, plan, teach)

__all__ = [
    "__version__",
    "Command", "InputError", "JobError", "LaserScan", "Log", "Map", "Navigator", "Observation",
    "PointCloud", "Robot", "Simulator", "StereoPair", "Trajectory", "localize", "plan", "teach"]


class Trajectory(NamedTuple):
    """A row for each frame of a log.

    A pose is x, y, z, qx, qy, qz, qw in the frame of the teach, and NaN while the robot is not
    placed. A state is teaching, localized, dead_reckoning, localizing or lost.
    """

    t: NDArray[np.float64]
    poses: NDArray[np.float64]
    states: NDArray[np.str_]

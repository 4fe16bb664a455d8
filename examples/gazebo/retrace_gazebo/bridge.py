"""Steps Gazebo and Retrace in turn, so that a slow computer changes nothing."""

import time
from collections import deque
from typing import NamedTuple, Protocol

from .geometry import Pose
from .protocol import Frame, Json


class Plant(Protocol):
    period: float

    def step(self, speed: float, turn_rate: float) -> Frame: ...


class Pilot(Protocol):
    def answer(self, observation: Json) -> Json: ...


class Step(NamedTuple):
    t: float
    odometry: Pose
    command: Json
    truth: Pose
    touching: list[str]


class Bridge:
    def __init__(self, plant: Plant, pilot: Pilot, delay: float = 0, pace: float = 0) -> None:
        """Commands take effect `delay` late. A `pace` of 1 is real time, and 0 is no limit."""
        self._plant, self._pilot = plant, pilot
        self._commands = deque([(0.0, 0.0)] * (1 + round(delay / plant.period)))
        self._wall_period = plant.period / pace if pace else 0
        self._due = time.monotonic()

    def step(self, *goals: Json) -> Step:
        time.sleep(max(self._due - time.monotonic(), 0))
        self._due = time.monotonic() + self._wall_period
        frame = self._plant.step(*self._commands.popleft())
        observation = frame["observation"]
        command = self._pilot.answer(observation | {"goals": goals} if goals else observation)
        self._commands.append((command["v"], command["w"]))
        return Step(observation["t"], Pose(*observation["odom"]), command, Pose(*frame["truth"]),
                    frame["touching"])

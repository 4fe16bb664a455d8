"""Stands in for a person with a joystick. It steers along a line by the wheels' odometry."""

import math
from collections.abc import Sequence

from .geometry import Pose, length_of, point_along

LOOKAHEAD = 1.5  # m
BRAKING = 0.4  # m/s²


class Teacher:
    def __init__(self, line: Sequence[complex], speed: float) -> None:
        # The aim runs on past the end, so that the robot does not swerve for the last point.
        last = point_along(line, length_of(line) - 0.01)
        self._line = [*line, line[-1] + (line[-1] - last) / abs(line[-1] - last) * 2 * LOOKAHEAD]
        self._length, self._speed = length_of(line), speed
        self._aim = 0.0

    def steer(self, pose: Pose) -> tuple[float, float] | None:
        """The speed and the turn rate, or None at the end."""
        while abs(aim := pose.local(point_along(self._line, self._aim))) < LOOKAHEAD:
            self._aim += 0.01
            if self._aim >= self._length + LOOKAHEAD:
                return None
        speed = min(self._speed, math.sqrt(2 * BRAKING * (self._length + LOOKAHEAD - self._aim)))
        # An aim behind the robot calls for the tightest turn, and not for none.
        aside = aim.imag if aim.real > 0 else math.copysign(abs(aim), aim.imag)
        return speed, speed * 2 * aside / abs(aim) ** 2

"""Geometry in the plane, where a point is a complex number."""

import cmath
import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple


class Pose(NamedTuple):
    x: float
    y: float
    yaw: float

    @property
    def position(self) -> complex:
        return complex(self.x, self.y)

    def local(self, point: complex) -> complex:
        """The point as seen from this pose."""
        return (point - self.position) * cmath.rect(1, -self.yaw)

    def to(self, other: "Pose") -> "Pose":
        seen = self.local(other.position)
        return Pose(seen.real, seen.imag, math.remainder(other.yaw - self.yaw, math.tau))

    def then(self, step: "Pose") -> "Pose":
        end = self.position + step.position * cmath.rect(1, self.yaw)
        return Pose(end.real, end.imag, math.remainder(self.yaw + step.yaw, math.tau))


class Disc(NamedTuple):
    centre: complex
    radius: float


def distance_to_line(point: complex, line: Sequence[complex]) -> float:
    def to_segment(start: complex, end: complex) -> float:
        share = ((point - start) / (end - start)).real if end != start else 0
        return abs(start + min(max(share, 0), 1) * (end - start) - point)

    return min(to_segment(*segment) for segment in pairwise(line))


def length_of(line: Sequence[complex]) -> float:
    return sum(abs(end - start) for start, end in pairwise(line))


def point_along(line: Sequence[complex], distance: float) -> complex:
    """Beyond the line's length, this is its end."""
    reaches = accumulate(abs(end - start) for start, end in pairwise(line))
    for (start, end), reach in zip(pairwise(line), reaches):
        if reach > distance:
            return end + (start - end) * (reach - distance) / abs(end - start)
    return line[-1]

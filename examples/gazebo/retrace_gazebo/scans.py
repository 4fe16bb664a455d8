"""Turns Gazebo's LaserScan into the link's `scan` or `points`."""

import math
from collections.abc import Iterator
from typing import Any

from .protocol import Json


def is_on_seam(bearing: float) -> bool:
    """The lidar renders the faces of a cube. A beam right on an edge may read another edge."""
    return abs(math.remainder(bearing - math.pi / 4, math.pi / 2)) < 1e-4


def beams(message: Any) -> Iterator[tuple[float, float, float]]:
    """Each one's bearing, elevation and range. NaN says nothing, as on the link."""
    for index, reach in enumerate(message.ranges):
        ring, column = divmod(index, message.count)
        bearing = message.angle_min + column * message.angle_step
        elevation = message.vertical_angle_min + ring * message.vertical_angle_step
        yield bearing, elevation, math.nan if is_on_seam(bearing) else reach


def planar(message: Any) -> Json:
    # Gazebo's infinities mean what the link's do: no echo, or one that is too near.
    return {"angle_min": message.angle_min, "angle_increment": message.angle_step,
            "range_min": message.range_min, "range_max": message.range_max,
            "ranges": [round(reach, 4) for _, _, reach in beams(message)]}


def cloud(message: Any) -> list[list[float]]:
    points = []
    for bearing, elevation, reach in beams(message):
        if math.isfinite(reach):
            level = reach * math.cos(elevation)
            x, y = level * math.cos(bearing), level * math.sin(bearing)
            points.append([round(value, 4) for value in (x, y, reach * math.sin(elevation))])
    return points


def link_fields(message: Any) -> Json:
    return {"points": cloud(message)} if message.vertical_count > 1 else {"scan": planar(message)}

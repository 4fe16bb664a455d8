"""Turns Gazebo's LaserScan into the link's `scan` or `points`."""

import math
from typing import Any

from .protocol import Json


def planar(message: Any) -> Json:
    # Gazebo's infinities mean what the link's do: no echo, or one that is too near.
    return {"angle_min": message.angle_min, "angle_increment": message.angle_step,
            "range_min": message.range_min, "range_max": message.range_max,
            "ranges": [round(reach, 4) for reach in message.ranges]}


def cloud(message: Any) -> list[list[float]]:
    points = []
    for index, reach in enumerate(message.ranges):
        if math.isfinite(reach):
            ring, column = divmod(index, message.count)
            bearing = message.angle_min + column * message.angle_step
            elevation = message.vertical_angle_min + ring * message.vertical_angle_step
            level = reach * math.cos(elevation)
            x, y = level * math.cos(bearing), level * math.sin(bearing)
            points.append([round(value, 4) for value in (x, y, reach * math.sin(elevation))])
    return points


def link_fields(message: Any) -> Json:
    return {"points": cloud(message)} if message.vertical_count > 1 else {"scan": planar(message)}

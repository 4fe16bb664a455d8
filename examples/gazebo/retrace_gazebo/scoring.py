"""Measures of a drive, from the true poses."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from .geometry import Disc, Pose, distance_to_line


def lateral_errors(track: Sequence[complex], taught: Sequence[complex]) -> tuple[float, float]:
    """The RMSE, weighted by distance so that standing counts for nothing, and the greatest."""
    strides = [abs(end - start) for start, end in pairwise(track)]
    errors = [distance_to_line(point, taught) for point in track[1:]]
    squares = sum(stride * error**2 for stride, error in zip(strides, errors))
    return math.sqrt(squares / (sum(strides) or 1)), max(errors, default=0)


def least_gap(poses: Iterable[Pose], footprint: Sequence[complex], discs: Sequence[Disc]) -> float:
    outline = [*footprint, footprint[0]]
    reach = max(abs(corner) for corner in footprint)
    gap = math.inf
    for pose in poses:
        for centre, radius in discs:
            if abs(centre - pose.position) - reach - radius < gap:
                gap = min(gap, distance_to_line(pose.local(centre), outline) - radius)
    return gap

#!/usr/bin/env python3
"""Drives a toy robot past a post, over the stdio link. Usage: drive.py [PROGRAM]"""

import json
import math
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
PERIOD, BEAMS, POST, RADIUS = 0.1, 360, complex(5, 0.1), 0.3


def beam(origin: complex, angle: float) -> float | None:
    """The range to the post, or None where the beam misses it."""
    seen = (POST - origin) * complex(math.cos(angle), -math.sin(angle))
    hits = seen.real > 0 and abs(seen.imag) < RADIUS
    return seen.real - math.sqrt(RADIUS**2 - seen.imag**2) if hits else None


def main(program: str = "retrace") -> int:
    words = [program, "follow", str(HERE / "route.csv"), "--robot", str(HERE / "robot.yaml")]
    with subprocess.Popen([*words, "--link", "stdio"], text=True, bufsize=1,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as link:
        assert link.stdin and link.stdout
        at, yaw, turn = 0j, 0.0, math.tau / BEAMS
        for step in range(600):
            ranges = [beam(at, yaw + i * turn) for i in range(BEAMS)]
            scan = {"angle_min": 0, "angle_increment": turn, "range_max": 20, "ranges": ranges}
            observation = {"t": step * PERIOD, "pose": [at.real, at.imag, yaw], "scan": scan}
            print(json.dumps(observation), file=link.stdin)
            # A real robot must also stop by itself if this answer is late.
            command = json.loads(link.stdout.readline())
            if command["state"] == "arrived":
                return 0
            at += PERIOD * command["v"] * complex(math.cos(yaw), math.sin(yaw))
            yaw += PERIOD * command["w"]
    return 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

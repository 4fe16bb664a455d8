#!/usr/bin/env python3
"""The planner alone: one way along a route, round obstacles that are all known."""

import numpy as np

import retrace

x = np.linspace(0, 15, 100)
route = np.column_stack([x, np.sin(x / 3)])
obstacles = [(5, 1.1, 0.4), (10, -0.4, 0.6)]
robot = retrace.Robot({"footprint": [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]]})

plan = retrace.plan(route, obstacles, robot, {"margin": 0.2, "corridor": 2})
print(f"{len(plan)} poses, at most {np.abs(plan[:, 4]).max():.2f} m from the route")

#!/usr/bin/env python3
"""Teaches a MuJoCo robot a bend by hand, puts a barrel on it, and lets Retrace repeat it."""

import sys

import mujoco
import numpy as np

import retrace

PERIOD, BEAMS, WHEEL, TRACK = 0.1, 360, 0.1, 0.5
ROBOT = retrace.Robot({
    "footprint": [[0.3, 0.3], [-0.3, 0.3], [-0.3, -0.3], [0.3, -0.3]],
    "limits": {"speed": 0.8}, "lag": 0.1, "lidar": {"mount": [0, 0, 0.35, 0, 0, 0]}})
PILLARS = [(-2, 1), (1, -2), (2, 2.5), (4.5, -1.8), (5, 4), (8, -1), (10.5, 2), (7, 6), (11, 6.5)]


class World:
    def __init__(self, barrels: list[tuple[float, float]]) -> None:
        things = "".join(f'<geom type="box" size=".4 .25 .5" pos="{x} {y} .5" euler="0 0 {30*x}"/>'
                         for x, y in PILLARS)
        things += "".join(f'<geom type="cylinder" size=".25 .4" pos="{x} {y} .4"/>'
                          for x, y in barrels)
        wheels = "".join(
            f'<body pos="0 {y} 0"><joint name="{name}" axis="0 1 0" armature=".02"/>'
            f'<geom type="sphere" size="{WHEEL}" mass="1"/></body>'
            for name, y in (("left", TRACK / 2), ("right", -TRACK / 2)))
        casters = "".join(
            f'<geom type="sphere" size=".04" pos="{x} 0 -.0595" mass=".1" condim="1" priority="1"/>'
            for x in (-0.25, 0.25))
        self.model = mujoco.MjModel.from_xml_string(f"""
            <mujoco><option timestep=".004" integrator="implicitfast"/>
              <worldbody><geom type="plane" size="0 0 1"/>{things}
                <body pos="0 0 {WHEEL}"><freejoint/>
                  <geom type="box" size=".3 .2 .05" pos="0 0 .03" mass="15"/>{casters}{wheels}
                </body></worldbody>
              <actuator><velocity joint="left" kv="2"/><velocity joint="right" kv="2"/></actuator>
            </mujoco>""")
        self.data = mujoco.MjData(self.model)
        self.noise = np.random.default_rng(1)
        self.drive(0, 0)

    def observe(self) -> retrace.Observation:
        axes = self.data.xmat[1].reshape(3, 3)
        laser = self.data.xpos[1] + axes @ [0, 0, 0.35 - WHEEL]
        hit = np.zeros(1, np.int32)
        ranges = np.array([
            mujoco.mj_ray(self.model, self.data, laser, axes @ [np.cos(a), np.sin(a), 0], None, 1,
                          -1, hit)
            for a in np.linspace(-np.pi, np.pi, BEAMS, endpoint=False)])
        ranges = np.where((ranges < 0) | (ranges > 15), np.inf, self.noise.normal(ranges, 0.005))
        left, right = WHEEL * self.data.qvel[-2:]
        return retrace.Observation(
            self.data.time, velocity=[(left + right) / 2, (right - left) / TRACK],
            scan=retrace.LaserScan(ranges, -np.pi, 2 * np.pi / BEAMS, 15))

    def drive(self, v: float, w: float) -> None:
        self.data.ctrl = np.array([v - w * TRACK / 2, v + w * TRACK / 2]) / WHEEL
        mujoco.mj_step(self.model, self.data, round(PERIOD / self.model.opt.timestep))


def main() -> None:
    site = retrace.Map()
    world = World([])
    with retrace.Navigator.teach(site, ROBOT) as teacher:
        for v, w in [(0.6, 0.0)] * 100 + [(0.6, 0.2)] * 70 + [(0.0, 0.0)] * 10:
            teacher.step(world.observe())
            world.drive(v, w)
    end = world.data.qpos[:2].copy()

    world = World([(3.5, 0.1)])
    navigator = retrace.Navigator.repeat(site, ROBOT)
    while (command := navigator.step(world.observe())).state != "arrived":
        world.drive(command.v, command.w)
        if world.data.time > 90:
            sys.exit(f"it has not arrived: {command}")
    print(f"arrived {100 * np.linalg.norm(world.data.qpos[:2] - end):.1f} cm from the taught end")


if __name__ == "__main__":
    main()

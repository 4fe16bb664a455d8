#!/usr/bin/env python3
"""Tests the Gazebo example without Gazebo. RETRACE names the program."""

import cmath
import json
import math
import tempfile
import unittest
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace
from xml.etree.ElementTree import Element, parse

from retrace_gazebo import protocol, scans
from retrace_gazebo.bridge import Bridge
from retrace_gazebo.errors import BadInput
from retrace_gazebo.geometry import Disc, Pose
from retrace_gazebo.model import Model
from retrace_gazebo.navigator import Navigator
from retrace_gazebo.options import EXAMPLE, ROBOTS
from retrace_gazebo.robot_file import RobotFile
from retrace_gazebo.scoring import lateral_errors, least_gap
from retrace_gazebo.simulation import Simulation
from retrace_gazebo.tables import read_columns
from retrace_gazebo.tour import Tour, TourCutShort
from retrace_gazebo.world import World

CART = RobotFile(ROBOTS / "cart.yaml", "differential",
                 [0.25 + 0.28j, -0.45 + 0.28j, -0.45 - 0.28j, 0.25 - 0.28j], 1.25, Pose(0.1, 0, 0))


class Grove(Simulation):
    """Takes Gazebo's place, with a cart that does as it is told among thick trees."""

    BEAMS = 360

    def __init__(self) -> None:
        self.period, self.start = 0.1, [0, 0, 0, 0]
        self.touching: list[str] = []
        self._t = 0.0
        self._truth = self._odometry = Pose(0, 0, 0)
        self._discs = [Disc(complex(2.7 * n - 4, (-1)**n * (5 + n * n % 5 / 2)), 0.7 + n % 3 / 4)
                       for n in range(11)]

    def step(self, speed: float, turn_rate: float) -> protocol.Frame:
        move = Pose(speed * self.period, 0, turn_rate * self.period)
        self._truth, self._odometry = self._truth.then(move), self._odometry.then(move)
        self._t += self.period
        seen = [Disc(self._truth.then(CART.mount).local(at), size) for at, size in self._discs]
        ranges = []
        for beam in range(self.BEAMS):
            turn = cmath.rect(1, -beam * math.tau / self.BEAMS)
            ranges.append(min((at.real - math.sqrt(size**2 - at.imag**2) for centre, size in seen
                               if (at := centre * turn).real > 0 and abs(at.imag) < size),
                              default=None))
        scan = {"angle_min": 0, "angle_increment": math.tau / self.BEAMS, "range_max": 40,
                "ranges": ranges}
        return protocol.Frame(observation={"t": self._t, "odom": self._odometry, "scan": scan},
                              truth=list(self._truth), mount=None, touching=self.touching)

    def carry_to_start(self) -> None:
        self._truth = Pose(0, 0, 0)

    def spawn(self, model: Element) -> None:
        for post in model.iter("collision"):
            x, y, *_ = map(float, post.findtext("pose", "").split())
            self._discs.append(Disc(complex(x, y), float(post.findtext(".//radius", ""))))


class Listener:
    def __init__(self) -> None:
        self.heard: list[protocol.Json] = []

    def answer(self, observation: protocol.Json) -> protocol.Json:
        self.heard.append(observation)
        return {"v": 1, "w": 0, "state": "driving", "reason": ""}


class WithFolder(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)


class Files(WithFolder):
    def cart_with(self, old: str, new: str) -> Path:
        path = self.folder / "mine.sdf"
        path.write_text((ROBOTS / "cart.sdf").read_text().replace(old, new))
        return path

    def test_an_unusable_model_is_refused_with_the_cause(self) -> None:
        for old, new, cause in [("gpu_lidar", "camera", "no lidar"),
                                ("DiffDrive", "MecanumDrive", "no drive plugin.*MecanumDrive"),
                                (">left_axle<", ">port_axle<", "port_axle.*no such joint"),
                                ("right_joint", "joint", "no <right_joint>"),
                                ("<update_rate>10", "<update_rate>fast", "update_rate"),
                                ("</model>", "<uri>https://x.invalid</uri></model>", "no network"),
                                ("model", "world", "no <model>"),
                                ("</sdf>", "", "not XML")]:
            with self.subTest(cause), self.assertRaisesRegex(BadInput, f"mine.sdf: .*{cause}"):
                Model(self.cart_with(old, new))

    def test_a_robot_file_must_have_the_drive_of_its_model(self) -> None:
        with self.assertRaisesRegex(BadInput, "differential, but .* ackermann"):
            CART.check_drive(Model(ROBOTS / "car.sdf"))

    def test_a_scan_takes_a_whole_number_of_physics_steps(self) -> None:
        model = Model(self.cart_with("<update_rate>10", "<update_rate>15"))
        setup = World(EXAMPLE / "yard.sdf").write_with(model, [0, 0, 0, 0], self.folder)
        rate = parse(self.folder / "retrace-robot.sdf").findtext(".//update_rate", "")
        self.assertAlmostEqual(1 / float(rate), setup["steps_per_scan"] * 0.005)

    def test_a_world_gets_each_system_once(self) -> None:
        path = self.folder / "mine.sdf"
        path.write_text('<sdf><world><plugin name="ignition::gazebo::systems::Physics"/></world>'
                        '</sdf>')
        setup = World(path).write_with(Model(ROBOTS / "car.sdf"), [0, 0, 0, 0], self.folder)
        names = [plugin.get("name", "") for plugin in parse(setup["world_file"]).iter("plugin")]
        self.assertCountEqual([name.rpartition(":")[2] for name in names],
                              ["Physics", "Sensors", "UserCommands", "Contact"])

    def test_a_table_needs_its_numbers(self) -> None:
        for text in ("", "a,b\n1,2", "x,y\n1", "x,y\n1,nan"):
            (self.folder / "route.csv").write_text(text)
            with self.subTest(text), self.assertRaisesRegex(BadInput, "columns x,y"):
                read_columns(self.folder / "route.csv", "x", "y")


class Scans(unittest.TestCase):
    @staticmethod
    def fields(ranges: list[float], rings: int) -> protocol.Json:
        return scans.link_fields(SimpleNamespace(
            ranges=ranges, count=len(ranges) // rings, angle_min=-math.pi / 2,
            angle_step=math.pi / 4, vertical_count=rings, vertical_angle_min=0,
            vertical_angle_step=math.pi / 6, range_min=0.1, range_max=20))

    def test_beams_on_a_seam_say_nothing(self) -> None:
        ranges = self.fields([2, 3, math.inf, 5, -math.inf], 1)["scan"]["ranges"]
        self.assertEqual(json.dumps(ranges), "[2, NaN, Infinity, NaN, -Infinity]")

    def test_rings_become_points(self) -> None:
        self.assertEqual(self.fields([1, 9, math.inf, math.inf, 9, 2], 2)["points"],
                         [[0, -1, 0], [1.7321, 0, 1]])


class Scores(unittest.TestCase):
    def test_standing_does_not_thin_the_error(self) -> None:
        rmse, greatest = lateral_errors([0.1j, 1 + 0.1j, 2 + 0.1j] + [2 + 0.1j] * 50, [0, 0, 3])
        self.assertAlmostEqual(rmse, 0.1)
        self.assertAlmostEqual(greatest, 0.1)

    def test_the_gap_is_from_the_turned_body(self) -> None:
        discs = [Disc(9, 1), Disc(-1j, 0.25)]
        self.assertAlmostEqual(least_gap([Pose(0, 0, math.pi / 2)], CART.footprint, discs), 0.3)


class Lockstep(WithFolder):
    def test_the_navigator_hears_no_truth_and_is_obeyed_late(self) -> None:
        listener = Listener()
        bridge = Bridge(Grove(), listener, delay=0.2)
        self.assertEqual([bridge.step().truth.x for _ in range(4)], [0, 0, 0, 0.1])
        self.assertCountEqual(listener.heard[-1], ["t", "odom", "scan"])

    def test_a_touch_ends_the_tour(self) -> None:
        grove = Grove()
        grove.touching = ["tree"]
        with self.assertRaisesRegex(TourCutShort, "touched tree"):
            Tour(Bridge(grove, Listener()), grove, CART).run([0, 10])

    def test_retrace_drives_the_tour(self) -> None:
        grove = Grove()
        words = ["mission", "--map", str(self.folder / "grove.retrace")]
        with closing(Navigator(words, CART.path)) as navigator:
            tour = Tour(Bridge(grove, navigator), grove, CART)
            tour.run([0, 8, 17 + 1j])
        tour.save(self.folder)
        summary = json.loads((self.folder / "summary.json").read_text())
        self.assertLess(summary["clear"]["lateral_rmse"], 0.03)
        self.assertGreater(summary["blocked"]["least_gap"], 0.2)
        self.assertLess(summary["blocked"]["end_error"], 0.1)


if __name__ == "__main__":
    unittest.main()

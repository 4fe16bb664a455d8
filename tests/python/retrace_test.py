"""The installed package. scripts/test-python runs it, from outside the checkout."""

import ast
import gc
import importlib.metadata
import json
import re
import subprocess
import sys
import tempfile
import threading
import unittest
from pathlib import Path

import numpy as np

import retrace

EXAMPLES = Path(__file__).parents[2] / "examples"
YARD = {
    "route": {"moves": [{"length": 14}]},
    "world": [{"scatter": 24, "box": [0.5, 1.5], "gap": [2.5, 5]}],
    "obstacles": [{"disc": 0.3, "at": [7, 0.1]}],
    "laser": {"beams": 360},
}


def drive(navigator, simulator, goals=None):
    least = np.inf
    while (command := navigator.step(simulator.observe(), goals)).state != "arrived":
        goals = None
        simulator.advance(command)
        least = min(least, simulator.clearance)
        assert simulator.t < 90, command
    return least


class Package(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.log = cls.folder / "teach.jsonl"
        simulator = retrace.Simulator(YARD, as_taught=True)
        cls.robot = simulator.robot
        with cls.log.open("w") as log:
            for step in range(130):
                print(simulator.observe().to_json(), file=log)
                simulator.advance(retrace.Command(1.0 if step < 120 else 0))
        cls.end = simulator.pose
        cls.map = cls.folder / "yard.retrace"
        cls.taught = retrace.teach(cls.log, cls.map, cls.robot)

    def test_a_teach_from_a_log_is_repeated_round_an_obstacle(self):
        self.assertEqual(self.taught.poses.shape, (130, 7))
        self.assertAlmostEqual(self.taught.poses[-1, 0], self.end[0], delta=0.05)
        simulator = retrace.Simulator(YARD)
        with retrace.Map(self.map) as site:
            navigator = retrace.Navigator.repeat(site, self.robot, {"margin": 0.4, "seed": 3})
        self.assertAlmostEqual(drive(navigator, simulator), 0.43, delta=0.06)
        np.testing.assert_allclose(simulator.pose, self.end, atol=0.05)
        np.testing.assert_allclose(navigator.pose, self.end, atol=0.05)
        self.assertEqual(navigator.health["lidar"]["health"], "good")

    def test_a_part_of_a_log_is_localized(self):
        found = retrace.localize(retrace.Log(self.log, start=5), self.map, self.robot)
        placed = found.states == "localized"
        self.assertGreater(placed.mean(), 0.8)
        self.assertTrue(np.isnan(found.poses[found.states == "localizing"]).all())
        taught = self.taught.poses[np.searchsorted(self.taught.t, found.t[placed])]
        np.testing.assert_allclose(found.poses[placed], taught, atol=0.03)

    def test_a_mission_on_a_map_that_is_edited_and_kept(self):
        path = self.folder / "edited.retrace"
        simulator = retrace.Simulator(YARD)
        with retrace.Map(path, writable=True) as site:
            simulator.teach(site)
            site.edit({"do": "name", "name": "Süd", "at": 2})
            with retrace.Navigator.mission(site, self.robot) as navigator:
                drive(navigator, simulator, {"do": "repeat", "to": ["Süd"]})
        self.assertEqual(navigator.work["ended"][-1]["stage"], "done")
        with retrace.Map(path, writable=True) as site:
            np.testing.assert_allclose(site.places["Süd"][:2], simulator.pose[:2], atol=0.05)
            self.assertAlmostEqual(site.length, 14, delta=0.2)
            self.assertAlmostEqual(site.teaches()[0][-1, 0], 14, delta=0.2)
            self.assertEqual(site.points(0.5).shape[1], 3)

    def test_drives_with_no_map(self):
        for mode, make in ("follow", retrace.Navigator.follow), ("goto", retrace.Navigator.goto):
            simulator = retrace.Simulator({**YARD, "mode": mode})
            self.assertGreater(drive(make([[0, 0], [12, 0]], self.robot), simulator), 0.25)
            self.assertAlmostEqual(simulator.pose[0], 12, delta=0.35)

    def test_arrays_look_into_their_observation_and_keep_it(self):
        observation = next(retrace.Log(self.log))
        ranges = observation.scan.ranges
        self.assertTrue(np.shares_memory(ranges, observation.scan.ranges))
        self.assertFalse(ranges.flags.writeable)
        del observation
        gc.collect()
        with self.log.open() as log:
            written = np.array(json.loads(log.readline())["scan"]["ranges"], np.float32)
        np.testing.assert_array_equal(ranges, np.nan_to_num(written, nan=np.inf))

        points = np.arange(12.0).reshape(3, 4).T
        points[1, 0] = np.nan
        grey = np.arange(100 * 120, dtype=np.uint8).reshape(100, 120)
        made = retrace.Observation(
            1, cloud=retrace.PointCloud(points, [0, 0.5, 0.25, 0]), odom=np.array([1, 2, 0.5]),
            stereo=retrace.StereoPair(grey, grey[::-1], 100, 100, 60, 50, 0.1))
        np.testing.assert_array_equal(made.cloud.points, points[[0, 2, 3]])
        np.testing.assert_array_equal(made.cloud.times, [0, 0.25, 0])
        np.testing.assert_array_equal(made.stereo.right, grey[::-1])
        depth = 200 * grey.astype(np.uint16)
        rgbd = retrace.Observation(
            1, stereo=retrace.StereoPair.with_depth(grey, depth, 100, 100, 60, 50))
        read_back = retrace.Observation.from_json(rgbd.to_json())
        np.testing.assert_array_equal(read_back.stereo.depth, depth)
        self.assertIsNone(made.stereo.depth)
        self.assertEqual((made.odom, made.scan), ((1, 2, 0.5), None))

    def test_errors_become_exceptions_that_name_their_cause(self):
        closed = retrace.Map()
        closed.close()
        finished = retrace.Navigator.explore(self.robot)
        finished.finish()
        line = [[0, 0], [9, 0]]
        for words, action in {
            "nothing.bag": lambda: retrace.Log("nothing.bag"),
            "limits.speed": lambda: retrace.Robot({"limits": {"speed": -1}}),
            "margn": lambda: retrace.plan(line, [], settings={"margn": 1}),
            r"shape \(3,\)": lambda: retrace.plan([1, 2, 3], []),
            "not finite": lambda: retrace.plan(line, [[np.nan, 0, 1]]),
            "odom has 2": lambda: retrace.Observation(0, odom=[1, 2]),
            "battery": lambda: retrace.Observation(0, battery=80),
            "writable": lambda: retrace.Navigator.teach(retrace.Map(self.map), self.robot),
            "closed": lambda: closed.length,
            "finished": lambda: finished.step(retrace.Observation(0)),
        }.items():
            self.assertRaisesRegex(retrace.InputError, words, action)
        self.assertRaisesRegex(retrace.JobError, "no way", retrace.plan, line, [[5, 0, 3]])
        self.assertRaises(TypeError, retrace.Observation, 0, odometry=[1, 2, 3])

    def test_a_teach_that_fails_leaves_no_map(self):
        broken = self.folder / "broken.jsonl"
        broken.write_text(self.log.read_text() + "{oh no\n" + self.log.read_text())
        self.assertRaises(retrace.InputError, retrace.teach, broken, self.folder / "no.retrace")
        self.assertFalse((self.folder / "no.retrace").exists())

    def test_a_long_call_lets_other_threads_run(self):
        # With so long a turn, the other thread gets the lock only if the call lets go of it.
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        simulator, site = retrace.Simulator(YARD), retrace.Map()
        order = []
        worker = threading.Thread(target=lambda: (simulator.teach(site), order.append("taught")))
        worker.start()
        order.append("ran")
        worker.join()
        self.assertEqual(order, ["ran", "taught"])

    def test_the_stubs_name_what_the_module_has(self):
        def public(names):
            return {name for name in names if not name.startswith("_")}

        stubs = ast.parse(Path(retrace.__file__).with_name("_core.pyi").read_text()).body
        named = {node.name: node for node in stubs if hasattr(node, "name")}
        self.assertEqual(set(named), public(vars(retrace._core)))
        for name, node in named.items():
            if isinstance(node, ast.ClassDef):
                members = public(one.name for one in node.body if hasattr(one, "name"))
                self.assertEqual(members, public(vars(getattr(retrace, name))), name)
        self.assertEqual(retrace.__version__, importlib.metadata.version("retrace"))

    def test_the_examples(self):
        for name, limits in ("plan", (0.5, 1.5)), ("mujoco_robot", (0, 5)):
            said = subprocess.check_output([sys.executable, EXAMPLES / f"python/{name}.py"])
            figure = float(re.search(rb"(\d+\.\d+) c?m from", said)[1])
            self.assertTrue(limits[0] <= figure <= limits[1], said)


if __name__ == "__main__":
    unittest.main()

"""Teaches a route, repeats it, puts barrels on it, and repeats it again."""

import csv
import json
from collections.abc import Sequence
from pathlib import Path

from .bridge import Bridge, Step
from .errors import Failure, tell
from .geometry import Disc, length_of, point_along
from .protocol import Json
from .robot_file import RobotFile
from .scoring import lateral_errors, least_gap
from .simulation import Simulation
from .teacher import Teacher
from .world import posts

PATIENCE = 30  # s
TEACHING_SPEED = 0.8  # m/s
BARREL_RADIUS = 0.3  # m
BARREL_SHARES = (0.18, 0.45, 0.72)  # Of the route's length


class TourCutShort(Failure):
    """Gazebo and Retrace still run."""


def track_of(steps: Sequence[Step]) -> list[complex]:
    return [step.truth.position for step in steps]


def ended_goals(step: Step) -> list[Json]:
    return list(step.command.get("mission", {}).get("ended", []))


class Tour:
    def __init__(self, bridge: Bridge, simulation: Simulation, robot: RobotFile) -> None:
        self._bridge, self._simulation, self._robot = bridge, simulation, robot
        self._drives: dict[str, list[Step]] = {}
        self._barrels: list[Disc] = []
        self._summary: dict[str, Json] = {}

    def run(self, route: Sequence[complex]) -> None:
        tell("teaching")
        taught = self._teach(route)
        tell(f"taught {length_of(taught):.1f} m; repeating")
        self._repeat("clear", taught)
        self._barrels = [Disc(point_along(taught, share * length_of(taught)), BARREL_RADIUS)
                         for share in BARREL_SHARES]
        tell(f"repeating with {len(self._barrels)} barrels on the way")
        self._repeat("blocked", taught)

    def save(self, folder: Path) -> None:
        (folder / "summary.json").write_text(json.dumps(self._summary, indent=2) + "\n")
        with (folder / "truth.csv").open("w", newline="") as file:
            table = csv.writer(file)
            table.writerow(["drive", "t", "x", "y", "yaw", "state", "reason"])
            table.writerows([name, *(f"{value:.4f}" for value in (step.t, *step.truth)),
                             step.command["state"], step.command["reason"]]
                            for name, steps in self._drives.items() for step in steps)

    def _teach(self, route: Sequence[complex]) -> list[complex]:
        teacher = Teacher(route, min(TEACHING_SPEED, self._robot.speed))
        steps = self._drives["teach"] = [self._bridge.step({"do": "teach"})]
        start = steps[0].odometry
        while wish := teacher.steer(start.to(steps[-1].odometry)):
            goal = {"do": "steer", "speed": wish[0], "turn_rate": wish[1]}
            steps.append(self._bridge.step(goal))
            self._check(steps)
            if length_of(track_of(steps)) > 2 * length_of(route):
                raise TourCutShort("the robot cannot keep to the route; give it wider bends")
        steps.append(self._bridge.step({"do": "steer", "speed": 0, "turn_rate": 0}))
        steps += self._rest()
        self._achieve({"do": "finish"}, steps)
        return track_of(steps)

    def _repeat(self, name: str, taught: Sequence[complex]) -> None:
        self._simulation.carry_to_start()
        self._rest()
        if self._barrels:
            self._simulation.spawn(posts("retrace_barrels", self._barrels,
                                         floor=self._simulation.start[2]))
        self._achieve({"do": "here", "at": 0}, [])
        steps = self._drives[name] = []
        self._achieve({"do": "repeat"}, steps)
        track = track_of(steps)
        rmse, greatest = lateral_errors(track, taught)
        self._summary[name] = figures = {
            "distance": length_of(track), "duration": steps[-1].t - steps[0].t,
            "lateral_rmse": rmse, "greatest_deviation": greatest,
            "end_error": abs(track[-1] - taught[-1])}
        words = f"lateral RMSE {100 * rmse:.1f} cm, {100 * greatest:.1f} cm at most"
        if self._barrels:
            gap = least_gap((step.truth for step in steps), self._robot.footprint, self._barrels)
            figures["least_gap"] = gap
            words = f"least gap to a barrel {gap:.2f} m"
        print(f"{name}: arrived in {figures['duration']:.1f} s, "
              f"{100 * figures['end_error']:.1f} cm from the taught end; {words}", flush=True)

    def _rest(self) -> list[Step]:
        return [self._bridge.step() for _ in range(round(1.5 / self._simulation.period))]

    def _achieve(self, goal: Json, steps: list[Step]) -> None:
        earlier = {report["id"] for report in ended_goals(self._bridge.step())}
        steps.append(self._bridge.step(goal))
        while True:
            self._check(steps)
            for report in ended_goals(steps[-1]):
                if report["do"] == goal["do"] and report["id"] not in earlier:
                    if report["stage"] == "done":
                        return
                    raise TourCutShort(f"the goal `{goal['do']}` ended as {report['stage']}: "
                                       f"{report.get('reason', 'no reason was given')}")
            steps.append(self._bridge.step())

    def _check(self, steps: Sequence[Step]) -> None:
        now = steps[-1]
        if now.touching:
            raise TourCutShort(f"the robot touched {', '.join(now.touching)}")
        window = round(PATIENCE / self._simulation.period)
        if len(steps) > window and length_of(track_of(steps[-window:])) < 0.1:
            raise TourCutShort(f"the robot stood for {PATIENCE} s: "
                               f"{now.command['reason'] or now.command['state']}")

"""Drives `retrace goto` through the BARN worlds in Gazebo. Run it as `scripts/gazebo barn`."""

import argparse
import csv
import sys
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from retrace_gazebo import options
from retrace_gazebo.bridge import Bridge, Step
from retrace_gazebo.errors import BadInput, exit_status_of
from retrace_gazebo.geometry import Disc, Pose
from retrace_gazebo.model import Model
from retrace_gazebo.navigator import Navigator
from retrace_gazebo.robot_file import RobotFile, read_robot_file
from retrace_gazebo.scoring import least_gap
from retrace_gazebo.simulation import Simulation
from retrace_gazebo.tables import read_columns
from retrace_gazebo.world import World, posts

HERE = Path(__file__).parent

# The challenge's rules
START, GOAL = Pose(-2.25, 3, 1.57), complex(-2.25, 13)
GOAL_RADIUS, TIME_LIMIT, REFERENCE_SPEED = 1, 100, 2


class Result(NamedTuple):
    world: int
    score: float
    seconds: float | None  # From leaving the start until within reach of the goal
    touched: bool
    arrived: bool
    end_error: float
    least_gap: float


def drive(discs: Sequence[Disc], robot: RobotFile, given: argparse.Namespace) -> list[Step]:
    """Goes on past the challenge's finish, to see where Retrace believes that it has arrived."""
    world = World(HERE / "floor.sdf")
    world.add(posts("posts", discs))
    goal = START.local(GOAL)
    with ExitStack() as stack:
        simulation = stack.enter_context(closing(
            Simulation(world, Model(HERE / "skid.sdf"), [START.x, START.y, 0, START.yaw],
                       given.out)))
        log = stack.enter_context((given.out / "retrace.log").open("w"))
        navigator = stack.enter_context(closing(Navigator(
            ["goto", f"--to={goal.real},{goal.imag}", *given.for_retrace], robot.path, log)))
        bridge = Bridge(simulation, navigator, given.delay)
        steps = [bridge.step()]
        while not (steps[-1].touching or steps[-1].command["state"] == "arrived"
                   or steps[-1].t - steps[0].t > TIME_LIMIT):
            steps.append(bridge.step())
    return steps


def judge(world: int, path_length: float, steps: Sequence[Step], gap: float) -> Result:
    last = steps[-1]
    left = next((s.t for s in steps if abs(s.truth.position - START.position) > 0.1), 0)
    reached = next((s.t for s in steps if abs(s.truth.position - GOAL) < GOAL_RADIUS), None)
    seconds = None if reached is None or last.touching else reached - left
    optimal = path_length / REFERENCE_SPEED
    score = 0 if seconds is None else optimal / min(max(seconds, 2 * optimal), 8 * optimal)
    return Result(world, score, seconds, bool(last.touching), last.command["state"] == "arrived",
                  abs(last.truth.position - GOAL), gap)


def summary(results: Sequence[Result]) -> str:
    times = [result.seconds for result in results if result.seconds is not None]
    errors = [result.end_error for result in results if result.arrived]
    return (f"reached {len(times)} of {len(results)}, "
            f"{sum(result.touched for result in results)} contacts, "
            f"score {mean(result.score for result in results):.3f}, "
            f"mean time {mean(times or [0]):.1f} s, "
            f"least gap {min(result.least_gap for result in results):.3f} m\n"
            f"{len(errors)} arrivals, {sum(error > GOAL_RADIUS for error in errors)} false; "
            f"at most {max(errors, default=0):.2f} m from the goal")


def write_track(path: Path, steps: Sequence[Step]) -> None:
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["t", "x", "y", "yaw", "v", "w", "state", "reason"])
        for step in steps:
            table.writerow([step.t, *step.truth,
                            *(step.command[key] for key in ("v", "w", "state", "reason"))])


def main() -> None:
    parser = options.parser_with_shared_options("scripts/gazebo barn", "Score goto in BARN.")
    parser.add_argument("folder", type=Path, help="holds index.csv and each world_NNN.csv")
    parser.add_argument("--only", type=int, nargs="+", metavar="N", help="these worlds alone")
    given = options.parse(parser)
    index = read_columns(given.folder / "index.csv", "world", "path_length")
    lengths = {int(world): length for world, length in index}
    if unknown := set(given.only or []) - set(lengths):
        raise BadInput(f"{given.folder}: its index.csv has no world {min(unknown)}")
    robot = read_robot_file(HERE / "skid.yaml")
    given.out.mkdir(parents=True, exist_ok=True)
    results = []
    print(",".join(Result._fields))
    for world in given.only or lengths:
        rows = read_columns(given.folder / f"world_{world:03}.csv", "x", "y", "radius")
        discs = [Disc(complex(x, y), radius) for x, y, radius in rows]
        steps = drive(discs, robot, given)
        write_track(given.out / f"track_{world:03}.csv", steps)
        gap = least_gap((step.truth for step in steps), robot.footprint, discs)
        results.append(judge(world, lengths[world], steps, gap))
        print(",".join("" if value is None else f"{value:.4g}" for value in results[-1]),
              flush=True)
    print(summary(results), file=sys.stderr)


if __name__ == "__main__":
    sys.exit(exit_status_of(main))

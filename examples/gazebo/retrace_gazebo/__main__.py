"""The example: a tour of teach and repeat, and then the console."""

import shutil
import sys
from contextlib import ExitStack, closing
from pathlib import Path

from .bridge import Bridge
from .errors import BadInput, exit_status_of, tell
from .geometry import Pose, length_of
from .model import Model
from .navigator import Navigator
from .options import example_options
from .robot_file import read_robot_file
from .simulation import Simulation
from .tables import read_columns
from .tour import Tour, TourCutShort
from .world import World


def read_route(path: Path) -> list[complex]:
    route = [0j, *(complex(x, y) for x, y in read_columns(path, "x", "y"))]
    if length_of(route) < 10:
        raise BadInput(f"{path}: the route must be 10 m long, to have room for the barrels")
    return route


def fresh_map(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    return folder / "tour.retrace"


def main() -> None:
    options = example_options()
    world, model = World(options.world), Model(options.model, options.lidar)
    robot, route = read_robot_file(options.robot), read_route(options.route)
    robot.check_drive(model)
    options.out.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        simulation = stack.enter_context(
            closing(Simulation(world, model, options.start, options.out)))
        if mount := simulation.step(0, 0)["mount"]:
            robot.check_mount(Pose(*mount))
        map_file = options.map or fresh_map(options.out / "retrace-tour")
        navigator = stack.enter_context(closing(
            Navigator(["serve", "--map", str(map_file), *options.for_retrace], robot.path)))
        bridge = Bridge(simulation, navigator, options.delay, options.pace)
        bridge.step()
        if not options.map:
            tour = Tour(bridge, simulation, robot)
            try:
                tour.run(route)
            except TourCutShort as cause:
                if options.once:
                    raise
                tell(f"the tour ends here: {cause}")
            finally:
                tour.save(options.out)
        if not options.once:
            tell("the robot is yours, in the console")
            while True:
                bridge.step()


if __name__ == "__main__":
    sys.exit(exit_status_of(main))

"""The command line."""

import argparse
import math
import sys
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parent.parent
ROBOTS = EXAMPLE / "robots"


def not_negative(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise argparse.ArgumentTypeError("it must be 0 or more")
    return float(text)


def pose(text: str) -> list[float]:
    values = [float(word) for word in text.split(",")]
    if len(values) != 4 or not all(map(math.isfinite, values)):
        raise argparse.ArgumentTypeError("it must be X,Y,Z,YAW")
    return values


def parser_with_shared_options(command: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(command, description=description, allow_abbrev=False,
                                     epilog="What follows `--` goes to Retrace.")
    parser.add_argument("--delay", type=not_negative, default=0, metavar="S",
                        help="how late commands take effect, rounded to whole scans")
    parser.add_argument("--out", type=Path, default=Path("out/gazebo"), metavar="DIR",
                        help="where results and logs go; out/gazebo")
    return parser


def parse(parser: argparse.ArgumentParser) -> argparse.Namespace:
    words = sys.argv[1:]
    end = words.index("--") if "--" in words else len(words)
    return parser.parse_args(words[:end], argparse.Namespace(for_retrace=words[end + 1:]))


def example_options() -> argparse.Namespace:
    parser = parser_with_shared_options(
        "scripts/gazebo", "Teach and repeat in Gazebo, and serve the console.")
    add = parser.add_argument
    robots = parser.add_mutually_exclusive_group()
    robots.add_argument("--car", action="store_true", help="drive the car, and not the cart")
    robots.add_argument("--model", type=Path, metavar="FILE", help="your robot, as SDF or URDF")
    add("--robot", type=Path, metavar="FILE", help="its robot file, for Retrace")
    add("--lidar", metavar="NAME", help="which of its lidars to use; the first")
    add("--world", type=Path, default=EXAMPLE / "yard.sdf", metavar="FILE", help="your world")
    add("--start", type=pose, default=[0, 0, 0, 0], metavar="X,Y,Z,YAW",
        help="where in it the model is put")
    add("--route", type=Path, default=EXAMPLE / "yard.csv", metavar="FILE",
        help="the x,y to teach, as the robot sees them from its start")
    endings = parser.add_mutually_exclusive_group()
    endings.add_argument("--map", type=Path, metavar="FILE",
                         help="no tour: teach and drive from the console, with this map")
    endings.add_argument("--once", action="store_true", help="end after the tour")
    add("--pace", type=not_negative, metavar="N",
        help="times real time, or 0 for no limit; 1, or with --once 0")
    options = parse(parser)
    if options.model and not options.robot:
        parser.error("--model needs --robot, the robot file that describes it to Retrace")
    name = "car" if options.car else "cart"
    options.model = options.model or ROBOTS / f"{name}.sdf"
    options.robot = options.robot or ROBOTS / f"{name}.yaml"
    if options.pace is None:
        options.pace = 0 if options.once else 1
    return options

"""Puts a robot into a world, with the systems that the bridge needs."""

from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

from . import protocol, sdf
from .errors import BadInput
from .geometry import Disc
from .model import Model

SYSTEMS = {"Physics": "physics", "UserCommands": "user-commands", "Sensors": "sensors",
           "Contact": "contact"}


def posts(name: str, discs: Iterable[Disc], height: float = 1.5, floor: float = 0) -> Element:
    model = Element("model", name=name)
    sdf.put(model, static="true")
    link = SubElement(model, "link", name="posts")
    for number, (centre, radius) in enumerate(discs):
        for kind in ("collision", "visual"):
            part = SubElement(link, kind, name=f"post_{number}")
            sdf.put(part, pose=f"{centre.real} {centre.imag} {floor + height / 2} 0 0 0")
            sdf.put(sdf.child(sdf.child(part, "geometry"), "cylinder"),
                    radius=radius, length=height)
    return model


class World:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._root = sdf.read(path)
        world = self._root.find("world")
        if world is None:
            raise BadInput(f"{path}: it has no <world>; a robot goes in --model")
        self._world = world
        physics = world.find("physics")
        if physics is None:
            physics = SubElement(world, "physics", name="default", type="dart")
        self.physics_step = sdf.positive_number(physics, "max_step_size", 0.001, path)
        # The bridge sets the pace.
        sdf.put(physics, real_time_factor=0)
        for name, library in SYSTEMS.items():
            if sdf.find_system(world, name) is None:
                SubElement(world, "plugin", name=f"gz::sim::systems::{name}",
                           filename=f"gz-sim-{library}-system")

    def add(self, model: Element) -> None:
        self._world.append(model)

    def write_with(self, robot: Model, start: list[float], folder: Path) -> protocol.Setup:
        steps_per_scan = max(1, round(1 / robot.scan_rate / self.physics_step))
        robot.wire(steps_per_scan * self.physics_step, self.physics_step)
        robot_file = folder.resolve() / "retrace-robot.sdf"
        world_file = folder.resolve() / "retrace-world.sdf"
        x, y, ground, yaw = start
        z = ground + robot.lift()
        sdf.put(SubElement(self._world, "include"), uri=robot_file, name=protocol.ROBOT_NAME,
                pose=f"{x} {y} {z} 0 0 {yaw}")
        ElementTree(robot.root).write(robot_file)
        ElementTree(self._root).write(world_file)
        return protocol.Setup(
            world_file=str(world_file), world_name=self._world.get("name", ""),
            start=[x, y, z, yaw], steps_per_scan=steps_per_scan,
            is_car=robot.drive == "ackermann", axles=robot.axles,
            lidar_link=robot.lidar_link, lidar_name=robot.lidar_name)

"""Finds a model's drive and lidar, and wires them to the bridge."""

import os
import subprocess
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

from . import protocol, sdf
from .errors import BadInput, tell

DRIVES = {"differential": "DiffDrive", "ackermann": "AckermannSteering"}


def resource_path(*files: Path) -> str:
    """Where `model://` is looked for: the user's folders, and those about these files."""
    folders = [str(folder) for file in files for folder in file.resolve().parents[:2]]
    return os.pathsep.join(filter(None, [os.environ.get("GZ_SIM_RESOURCE_PATH"), *folders]))


def expanded(path: Path) -> Element:
    """Has Gazebo's parser turn URDF into SDF, and fill in what is included."""
    result = subprocess.run(["gz", "sdf", "--print", str(path)], capture_output=True, text=True,
                            env=os.environ | {"SDF_PATH": resource_path(path)})
    if result.returncode != 0 or "<sdf" not in result.stdout:
        raise BadInput(f"{path}: Gazebo cannot read it:\n{result.stderr.strip()}")
    return sdf.parse(result.stdout, path)


class Model:
    def __init__(self, path: Path, lidar_name: str | None = None) -> None:
        self.path = path / "model.sdf" if path.is_dir() else path
        self.root = sdf.read(self.path)
        if any("xacro}" in element.tag for element in self.root.iter()):
            raise BadInput(f"{self.path}: it has xacro macros; expand them with `xacro` first")
        if self.root.tag == "robot" or self.root.find("model//include") is not None:
            self.root = expanded(self.path)
        model = self.root.find("model")
        if model is None:
            raise BadInput(f"{self.path}: it has no <model> of its own; a world goes in --world")
        self._model = model
        self.drive, self._plugin = self._find_drive()
        self.axles = self._find_axles()
        self.lidar_link, self._lidar = self._find_lidar(lidar_name)
        self.lidar_name = self._lidar.get("name", "")
        self.scan_rate = sdf.positive_number(self._lidar, "update_rate", 10, self.path)

    def lift(self) -> float:
        """A model whose origin is not on the ground says so in its own pose."""
        try:
            return float((self._model.findtext("pose") or "0 0 0").split()[2])
        except (IndexError, ValueError):
            raise BadInput(f"{self.path}: the model's <pose> needs six numbers") from None

    def steering_lag(self) -> float:
        is_car = self.drive == "ackermann"
        return 1 / sdf.positive_number(self._plugin, "steer_p_gain", 1, self.path) if is_car else 0

    def wire(self, period: float, physics_step: float) -> None:
        """Gives it the bridge's topics, and one scan and one odometry in each period."""
        sdf.put(self._lidar, topic=protocol.SCAN_TOPIC, update_rate=1 / period)
        # The drive publishes once this long has passed, so rounding must not cost it a step.
        sdf.put(self._plugin, topic=protocol.COMMAND_TOPIC, odom_topic=protocol.ODOMETRY_TOPIC,
                odom_publish_frequency=1 / (period - physics_step / 2))
        wheels = {self._model.findtext(f"joint[@name='{axle}']/child") for axle in self.axles}
        for link in self._model.findall("link"):
            if link.get("name") not in wheels:
                for collision in link.findall("collision"):
                    name = collision.get("name", "")
                    sensor = SubElement(link, "sensor", name=f"retrace_{name}", type="contact")
                    sdf.put(sdf.child(sensor, "contact"), collision=name,
                            topic=protocol.CONTACT_TOPIC)

    def _find_drive(self) -> tuple[str, Element]:
        for drive, system in DRIVES.items():
            if (plugin := sdf.find_system(self._model, system)) is not None:
                return drive, plugin
        names = ", ".join(plugin.get("name", "") for plugin in self._model.findall("plugin"))
        raise BadInput(f"{self.path}: the model has no drive plugin. It needs gz::sim::systems::"
                       f"{' or '.join(DRIVES.values())}, and has {names or 'no plugin at all'}")

    def _find_axles(self) -> list[str]:
        joints = {joint.get("name") for joint in self._model.findall("joint")}
        tags = ["left_joint", "right_joint"]
        steering = [tag.replace("_", "_steering_") for tag in tags if self.drive == "ackermann"]
        named = {tag: [(element.text or "").strip() for element in self._plugin.findall(tag)]
                 for tag in tags + steering}
        for tag, names in named.items():
            if not names:
                raise BadInput(f"{self.path}: the drive plugin has no <{tag}>")
            if unknown := set(names) - joints:
                raise BadInput(f"{self.path}: the drive's <{tag}> is {min(unknown)}, "
                               "but the model has no such joint")
        return [name for tag in tags for name in named[tag]]

    def _find_lidar(self, name: str | None) -> tuple[str, Element]:
        lidars = [(link.get("name", ""), sensor) for link in self._model.iter("link")
                  for sensor in link.findall("sensor")
                  if sensor.get("type") in ("gpu_lidar", "gpu_ray")]
        if not lidars:
            raise BadInput(f'{self.path}: the model has no lidar: no <sensor type="gpu_lidar">')
        names = [sensor.get("name", "") for _, sensor in lidars]
        if name is not None and name not in names:
            raise BadInput(f"{self.path}: no lidar is named {name}; it has {', '.join(names)}")
        if name is None and len(names) > 1:
            tell(f"of the lidars {', '.join(names)}, the first is used; --lidar takes another")
        return lidars[0 if name is None else names.index(name)]

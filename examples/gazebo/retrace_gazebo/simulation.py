"""Gazebo, in a network namespace of its own. It is reached by pipes alone."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import cast
from xml.etree.ElementTree import Element, tostring

from .errors import Failure
from .model import Model, resource_path
from .peer import Peer
from .protocol import Frame, Json
from .world import World

# Gazebo finds its peers by multicast, which needs a route, and must not reach a real robot.
LOOPBACK_ONLY = ('PATH=$PATH:/usr/sbin:/sbin && ip link set lo up multicast on && '
                 'ip route add 224.0.0.0/4 dev lo && exec "$@"')


def isolation() -> list[str]:
    """The words that go before a command to cut it off from every network."""
    if not shutil.which("unshare"):
        raise Failure("`unshare` is missing: install util-linux")
    as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
    words = ["unshare", "--net", *as_root, "sh", "-c", LOOPBACK_ONLY, "sh"]
    trial = subprocess.run([*words, "true"], capture_output=True, text=True)
    if trial.returncode != 0:
        raise Failure(f"cannot give Gazebo a network of its own: {trial.stderr.strip()}. "
                      "That needs iproute2, and user namespaces or root; see docs/gazebo.md")
    return words


class Simulation:
    def __init__(self, world: World, robot: Model, start: list[float], folder: Path) -> None:
        setup = world.write_with(robot, start, folder)
        self.period = setup["steps_per_scan"] * world.physics_step
        self.start = start
        self._log = folder / "gazebo.log"
        environment = os.environ | {
            "GZ_IP": "127.0.0.1", "GZ_SIM_RESOURCE_PATH": resource_path(world.path, robot.path)}
        # With no display, the renderer takes EGL.
        environment.pop("DISPLAY", None)
        with self._log.open("w") as log:
            self._server = Peer([*isolation(), sys.executable, "-m", f"{__package__}.server"],
                                log, environment)
        self._ask(setup)

    def step(self, speed: float, turn_rate: float) -> Frame:
        """Drives until the next scan."""
        return cast(Frame, self._ask({"do": "step", "speed": speed, "turn_rate": turn_rate}))

    def carry_to_start(self) -> None:
        self._ask({"do": "carry_to_start"})

    def spawn(self, model: Element) -> None:
        text = f'<sdf version="1.9">{tostring(model, encoding="unicode")}</sdf>'
        self._ask({"do": "spawn", "text": text})

    def close(self) -> None:
        self._server.close()

    def _ask(self, request: Mapping[str, object]) -> Json:
        answer = self._server.ask(request)
        if answer is not None and "failure" not in answer:
            return answer
        status = self._server.close()
        cause = answer["failure"] if answer else f"it ended with status {status}"
        errors = re.findall(r"\[error\] \[[^]]*\] *(.*)", self._log.read_text(errors="replace"))
        raise Failure("\n  ".join([f"Gazebo failed: {cause}. See {self._log}", *errors[:3]]))

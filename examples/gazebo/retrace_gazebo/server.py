"""Runs Gazebo, one scan for each line of standard input. `Simulation` starts it, cut off."""

import json
import math
import os
import queue
import sys
import time
from importlib import import_module
from typing import Any

from . import protocol, scans
from .errors import Failure
from .geometry import Pose

# By name, so that the types can be checked where Gazebo is not installed.
gz_math, gz_sim, gz_transport = (import_module(f"gz.{n}") for n in ("math", "sim", "transport"))

PATIENCE = 60  # s
STEEPEST_GROUND = 0.7  # The least z of the normal of what the robot may stand on


def message_type(module: str, name: str) -> Any:
    return getattr(import_module(f"gz.msgs.{module}_pb2"), name)


def stamp_of(message: Any) -> float:
    return float(message.header.stamp.sec + message.header.stamp.nsec * 1e-9)


def flat(pose: Any) -> Pose:
    return Pose(pose.x(), pose.y(), pose.yaw())


class Inbox:
    """One topic's messages, which come on Gazebo's threads."""

    def __init__(self, node: Any, topic: str, kind: Any, sender: str) -> None:
        self.messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._sender = sender
        node.subscribe(kind, topic, self.messages.put)

    def at(self, t: float) -> Any:
        try:
            while stamp_of(message := self.messages.get(timeout=PATIENCE)) < t - 1e-6:
                pass
        except queue.Empty:
            raise Failure(f"{self._sender} sent nothing for t = {t:.2f} s") from None
        return message


class Server:
    def __init__(self, setup: protocol.Setup) -> None:
        self._setup = setup
        self._node = gz_transport.Node()
        self._scans = Inbox(self._node, protocol.SCAN_TOPIC,
                            message_type("laserscan", "LaserScan"), "the lidar")
        self._odometry = Inbox(self._node, protocol.ODOMETRY_TOPIC,
                               message_type("odometry", "Odometry"), "the drive plugin")
        self._touching: set[str] = set()
        self._node.subscribe(message_type("contacts", "Contacts"), protocol.CONTACT_TOPIC,
                             self._note_contacts)
        self._twist = message_type("twist", "Twist")
        self._commands = self._node.advertise(protocol.COMMAND_TOPIC, self._twist)
        self._t = 0.0
        self._body: Any = None
        self._body_to_origin = self._truth = Pose(0, 0, 0)
        self._mount: list[float] | None = None
        self._fixture = gz_sim.TestFixture(setup["world_file"])
        self._fixture.on_post_update(self._look)
        self._fixture.finalize()

    def wait_for_lidar(self) -> None:
        """The renderer starts in the background, while the robot settles on its wheels."""
        deadline = time.monotonic() + PATIENCE
        while self._scans.messages.empty():
            self._run()
            if self._body is None:
                raise Failure("it could not load the world and the robot")
            if time.monotonic() > deadline:
                raise Failure("the lidar gives no scans")
            time.sleep(0.2)

    def step(self, speed: float, turn_rate: float) -> protocol.Frame:
        self._commands.publish(self._twist(linear={"x": speed}, angular={"z": turn_rate}))
        self._run()
        scan, odometry = self._scans.at(self._t), self._odometry.at(self._t)
        position, turn, twist = odometry.pose.position, odometry.pose.orientation, odometry.twist
        observation = {"t": self._t,
                       "odom": [position.x, position.y, 2 * math.atan2(turn.z, turn.w)],
                       "velocity": [twist.linear.x, twist.angular.z], **scans.link_fields(scan)}
        touching, self._touching = self._touching, set()
        return protocol.Frame(observation=observation, truth=list(self._truth), mount=self._mount,
                              touching=sorted(touching))

    def carry_to_start(self) -> None:
        x, y, z, yaw = self._setup["start"]
        self._ask("set_pose", message_type("pose", "Pose")(
            name=protocol.ROBOT_NAME, position={"x": x, "y": y, "z": z},
            orientation={"z": math.sin(yaw / 2), "w": math.cos(yaw / 2)}))

    def spawn(self, text: str) -> None:
        self._ask("create", message_type("entity_factory", "EntityFactory")(sdf=text))

    def _ask(self, service: str, request: Any) -> None:
        answered, reply = self._node.request(
            f"/world/{self._setup['world_name']}/{service}", request, type(request),
            message_type("boolean", "Boolean"), PATIENCE * 1000)
        if not (answered and reply.data):
            raise Failure(f"it refused the request {service}")

    def _run(self) -> None:
        self._fixture.server().run(True, self._setup["steps_per_scan"], False)

    def _note_contacts(self, message: Any) -> None:
        for contact in message.contact:
            if any(abs(normal.z) < STEEPEST_GROUND for normal in contact.normal):
                self._touching.add(contact.collision2.name)

    def _look(self, info: Any, entities: Any) -> None:
        if self._body is None:
            self._measure_robot(entities)
        if self._body is not None and info.iterations % self._setup["steps_per_scan"] == 0:
            self._t = info.sim_time.total_seconds()
            self._truth = flat(self._body.world_pose(entities)).then(self._body_to_origin)

    def _measure_robot(self, entities: Any) -> None:
        """Finds the point about which the robot turns, which need not be the model's origin."""
        world = gz_sim.World(gz_sim.world_entity(entities))
        robot = gz_sim.Model(world.model_by_name(entities, protocol.ROBOT_NAME))
        if not robot.valid(entities):
            return

        def link(name: str) -> Any:
            return gz_sim.Link(robot.link_by_name(entities, name))

        x, y, _, yaw = self._setup["start"]
        model = Pose(x, y, yaw)
        joints = [gz_sim.Joint(robot.joint_by_name(entities, n)) for n in self._setup["axles"]]
        hubs = [model.to(flat(link(joint.child_link_name(entities)).world_pose(entities)
                              * joint.pose(entities))) for joint in joints]
        mean = sum(hub.position for hub in hubs) / len(hubs)
        along = min(hub.x for hub in hubs) if self._setup["is_car"] else mean.real
        origin = model.then(Pose(along, mean.imag, 0))
        self._body = gz_sim.Link(robot.canonical_link(entities))
        self._body_to_origin = flat(self._body.world_pose(entities)).to(origin)
        if (holder := link(self._setup["lidar_link"])).valid(entities):
            lidar = gz_sim.Sensor(holder.sensor_by_name(entities, self._setup["lidar_name"]))
            if lidar.valid(entities):
                self._mount = list(
                    origin.to(flat(holder.world_pose(entities) * lidar.pose(entities))))


def main() -> None:
    # Gazebo prints on standard output, so the answers take its place and it joins the log.
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    try:
        server = Server(json.loads(sys.stdin.readline()))
        server.wait_for_lidar()
        print("{}", file=answers)
        for line in sys.stdin:
            request = json.loads(line)
            print(json.dumps(getattr(server, request.pop("do"))(**request) or {}), file=answers)
    except Failure as failure:
        print(json.dumps({"failure": str(failure)}), file=answers)
    # Gazebo's threads call into Python, and would crash an interpreter that is shutting down.
    os._exit(0)


if __name__ == "__main__":
    main()

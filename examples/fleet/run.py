#!/usr/bin/env python3
"""Starts Mosquitto on loopback and three simulated robots in one world, and sends them orders.

The master here is as small as one can be: it sends each robot half way round the ring, and releases
a place once the robot in front has reached the next. It needs mosquitto and mosquitto-clients.
"""

import argparse
import contextlib
import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, Iterator

RING = ["store", "door", "press", "paint", "office", "dock"]
STOPS_IN_ORDER = 3


@dataclass
class Robot:
    """Its places are counted on round the ring."""

    serial: str
    first: int
    passed: int
    released: int
    order: int = 0
    update: int = 0
    unconfirmed: dict[str, Any] | None = None


def order_of(robot: Robot, start: int) -> dict[str, Any]:
    """From the place `start` to the order's end, with all beyond `released` as its horizon."""
    places = range(start, robot.first + STOPS_IN_ORDER + 1)
    nodes: list[dict[str, Any]] = [
        {"nodeId": RING[i % len(RING)], "sequenceId": 2 * (i - robot.first),
         "released": i <= robot.released, "actions": []} for i in places]
    edges = [
        {"edgeId": f"to {to['nodeId']}", "sequenceId": to["sequenceId"] - 1,
         "released": to["released"], "startNodeId": at["nodeId"], "endNodeId": to["nodeId"],
         "corridor": {"leftWidth": 1, "rightWidth": 1}, "actions": []}
        for at, to in zip(nodes, nodes[1:])]
    return {"headerId": 0, "timestamp": datetime.now(timezone.utc).isoformat(), "version": "2.1.0",
            "manufacturer": "Retrace", "serialNumber": robot.serial, "nodes": nodes, "edges": edges,
            "orderId": f"{robot.serial}-{robot.order}", "orderUpdateId": robot.update}


class Master:
    def __init__(self, broker: list[str], robots: list[Robot]) -> None:
        self.broker = broker
        self.robots = {robot.serial: robot for robot in robots}
        self.orders_done = 0

    def hear(self, state: dict[str, Any]) -> None:
        robot = self.robots[state["serialNumber"]]
        if not state["lastNodeId"] or state["operatingMode"] != "AUTOMATIC":
            return
        if robot.unconfirmed and any(
                robot.unconfirmed[key] != state[key] for key in ("orderId", "orderUpdateId")):
            return self.send(robot, robot.unconfirmed)
        robot.unconfirmed = None
        robot.passed = robot.first + state["lastNodeSequenceId"] // 2
        if robot.order > 0 and robot.passed < robot.first + STOPS_IN_ORDER:
            return self.release(robot)
        if robot.order > 0:
            print(f"robot {robot.serial} has reached {state['lastNodeId']}", flush=True)
            self.orders_done += 1
        robot.first, robot.order, robot.update = robot.passed, robot.order + 1, 0
        self.send(robot, order_of(robot, robot.first))

    def release(self, robot: Robot) -> None:
        held = {i % len(RING) for other in self.robots.values()
                for i in range(other.passed, other.released + 1)}
        if robot.released < robot.first + STOPS_IN_ORDER and \
                (robot.released + 1) % len(RING) not in held:
            robot.released += 1
            robot.update += 1
            self.send(robot, order_of(robot, robot.released - 1))

    def send(self, robot: Robot, order: dict[str, Any]) -> None:
        robot.unconfirmed = order
        topic = f"uagv/v2/Retrace/{robot.serial}/order"
        subprocess.run(["mosquitto_pub", *self.broker, "-t", topic, "-m", json.dumps(order)],
                       check=True)


@contextlib.contextmanager
def running(words: list[str], output: int | None = None) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(words, stdout=output, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def await_broker(port: int) -> None:
    for _ in range(200):
        with contextlib.suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.05)
    sys.exit("Mosquitto has not started")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", default="retrace")
    parser.add_argument("--orders", type=int, help="end after so many, and not at Ctrl-C")
    parser.add_argument("--pace", default="1", help="simulated seconds for each real one")
    parser.add_argument("--free-ports", action="store_true", help="for the consoles, not 8421 up")
    arguments = parser.parse_args()
    mosquitto = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")
    if not mosquitto or not shutil.which("mosquitto_sub"):
        sys.exit("install the packages mosquitto and mosquitto-clients first")

    port = free_port()
    broker = ["-h", "127.0.0.1", "-p", str(port)]
    robots = [Robot(str(i + 1), 2 * i, 2 * i, 2 * i) for i in range(3)]
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        settings = folder / "mosquitto.conf"
        settings.write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\nlog_dest none\n")
        stack.enter_context(running([mosquitto, "-c", str(settings)]))
        await_broker(port)
        states = stack.enter_context(
            running(["mosquitto_sub", *broker, "-t", "uagv/v2/Retrace/+/state"], subprocess.PIPE))
        for robot in robots:
            stack.enter_context(running([
                arguments.program, "serve", str(Path(__file__).with_name("site.yaml")), "--taught",
                f"--start={RING[robot.first]}", f"--world={folder}", f"--pace={arguments.pace}",
                f"--port={0 if arguments.free_ports else 8420 + int(robot.serial)}",
                f"--fleet=mqtt://127.0.0.1:{port}", f"--set=fleet.serial={robot.serial}",
                "--set=fleet.state_period=0.5"]))
        master = Master(broker, robots)
        for line in states.stdout or []:
            master.hear(json.loads(line))
            if arguments.orders is not None and master.orders_done >= arguments.orders:
                return
    sys.exit("the broker has gone")


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        main()

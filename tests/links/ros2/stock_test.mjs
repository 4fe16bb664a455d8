// `ros2 check` on stock robots, and a drive with the files that it writes.

import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { Host, until } from "./host.mjs";
import { Peer } from "./peer.mjs";
import { STOCK, bringUp } from "./stock_robots.mjs";

const CHECK = "retrace ros2 check --seconds 3";
const WRITE = `${CHECK} --write-robot robot.yaml --write-config ros2.yaml`;

/** @param {any} command */
const speedOf = (command) => command?.drive?.speed ?? (command?.twist ?? command)?.linear.x;

/**
 * @param {import("node:test").TestContext} t
 * @param {Host} host
 * @param {string} name
 */
async function checkAndDrive(t, host, name, peerOptions = "") {
  const robot = bringUp(t, host, STOCK[name], peerOptions);
  const found = await host.json(WRITE);
  assert.match(found.next, /^measure the robot for robot.yaml/);
  host.write({ "route.csv": "x,y\n0,0\n10,0\n" });
  const files = "--robot robot.yaml --config ros2.yaml --set ros2.topics.pose=" + (found.settings["ros2.topics.odom"] ?? "odom");
  const follow = host.start(`retrace follow route.csv --link ros2 ${files}`);
  await until("a command to drive", () => speedOf(robot.commands.last()) > 0);
  return { ...robot, found, follow, file: host.read("robot.yaml") };
}

describe("stock robots", { concurrency: 2 }, () => {
  test("a TurtleBot 4, behind its Discovery Server", async (t) => {
    const host = await Host.create(t);
    await host.startDiscoveryServer();
    const { found, file } = await checkAndDrive(t, host, "turtlebot4", "--client");
    assert.deepEqual(found.settings, { "ros2.command_type": "twist_stamped" });
    assert.match(found.next, /--drive ackermann/);
    assert.match(file, /drive: differential[^]*lidar: {mount: \[-0.04, 0, 0.193, 0, 0, 1.571\]}/);
  });

  test("a Jackal, in its namespace and with its own stop", async (t) => {
    const host = await Host.create(t);
    const { found, file, topics, commands } = await checkAndDrive(t, host, "jackal");
    assert.deepEqual(found.settings, {
      "ros2.namespace": "/j100_0001",
      "ros2.topics.scan": "sensors/lidar2d_0/scan",
      "ros2.topics.odom": "platform/odom",
      "ros2.topics.imu": "sensors/imu_0/data",
      "ros2.topics.gnss": "sensors/gps_0/fix",
      "ros2.topics.battery": "platform/bms/state",
    });
    assert.match(file, /mount: \[0.12, 0, 0.23, 0, 0, 0\], no_echo: nan/);
    const status = new Peer(host).open("subscribe", "/j100_0001/retrace/status", "std_msgs/String");
    await until("its stop", () => {
      topics["platform/emergency_stop"].send({ data: true });
      return /emergency/.test(status.last()?.data) && speedOf(commands.last()) === 0;
    });
  });

  test("a Hunter, which is a car that takes a Twist, with a Livox on its own clock", async (t) => {
    const { found, file } = await checkAndDrive(t, await Host.create(t), "hunter");
    assert.deepEqual(found.settings, { "ros2.topics.scan": "livox/lidar", "ros2.topics.imu": "livox/imu" });
    assert.deepEqual(found.warnings, ["/livox/lidar is stamped on a clock of its own, so its stamps are shifted to when it arrives"]);
    assert.match(file, /drive: ackermann[^]*wheelbase[^]*mount: \[0.3, 0, 0.6,/);
  });

  test("an F1TENTH car", async (t) => {
    const { found, file } = await checkAndDrive(t, await Host.create(t), "f1tenth");
    assert.deepEqual(found.settings, { "ros2.topics.command": "drive", "ros2.command_type": "ackermann" });
    assert.match(file, /drive: ackermann[^]*no_echo: nan/);
  });

  test("a SICK's frame is explained, and its mount is the thing to change", async (t) => {
    const host = await Host.create(t);
    bringUp(t, host, STOCK.sick);
    const found = await host.json(`${WRITE} --drive ackermann`);
    assert.match(found.warnings.join(), /frame world_1, which is not on the robot; SICK's driver/);
    assert.match(found.next, /^measure the lidar's mount/);
    assert.match(host.read("robot.yaml"), /drive: ackermann[^]*lidar: {no_echo: zero}/);
  });

  test("of two robots, the namespace is the thing to change", async (t) => {
    const host = await Host.create(t);
    for (const namespace of ["/a", "/b"]) bringUp(t, host, { ...STOCK.jackal, namespace });
    assert.equal((await host.json(CHECK, 1)).next, "several robots are heard; --namespace can be /a, /b");
    assert.match((await host.json(`${CHECK} --namespace b`, 1)).next, /--write-config FILE/);
  });
});

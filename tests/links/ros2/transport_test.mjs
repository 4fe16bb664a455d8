// The link through a Fast DDS Discovery Server, and through Zenoh.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";

import { CART, Host, needs, needsNamespaces, until } from "./host.mjs";
import { Peer } from "./peer.mjs";
import { SIM_TIME, StillRobot } from "./robot.mjs";
import { typeHash } from "./type_hash.mjs";
import { ZenohPeer, routerPort, startRouter } from "./zenoh_peer.mjs";

const FOLLOW = `retrace follow route.csv --robot robot.yaml --link ros2 ${SIM_TIME}`;
const FILES = { "robot.yaml": CART, "route.csv": "x,y\n10,20\n40,20\n" };
const MOVING = /"v":0\.[1-9].*"driving"/;
const ZENOH = needs("zenoh_peer");

/**
 * The mount comes from a latched message that was sent before Retrace started.
 * @param {Host} host
 * @param {() => Peer | ZenohPeer} newPeer
 */
async function drivesAndStops(host, newPeer, options = "") {
  host.write(FILES);
  const robot = new StillRobot(host, "", newPeer());
  const commands = robot.peer.open("subscribe", "/cmd_vel", "geometry_msgs/Twist");
  await newPeer().open("publish", "/cmd_vel", "geometry_msgs/Twist").matched();
  const follow = host.start(`${FOLLOW} ${options}`);
  await robot.until(MOVING);
  await follow.says("tf mounts laser at [0.25, 0, 0, 0, 0, 0]");
  await until("a command", async () => (await robot.until(MOVING)) && commands.last()?.linear.x > 0);
  const route = newPeer().open("subscribe", "/retrace/route", "nav_msgs/Path", "latched");
  await until("the route, for one who comes late", () => route.last()?.poses.length > 1);

  // A button that is still there is not overruled by another.
  const [first, second] = [newPeer(), newPeer()].map((peer) => peer.open("publish", "/emergency_stop", "std_msgs/Bool"));
  await Promise.all([first.matched(), second.matched()]);
  await until("the stop", async () => {
    first.send({ data: true });
    return /emergency/.test((await robot.until(/state/)).reason);
  });
  for (let i = 0; i < 10; i++) {
    second.send({ data: false });
    assert.match((await robot.until(/state/)).reason, /emergency/);
  }
  first.send({ data: false });
  await robot.until(MOVING);

  await follow.interrupt();
  await until("zero at the end", () => commands.last().linear.x === 0);
}

/** @param {Host} host */
function useZenoh(host) {
  host.environment.RMW_IMPLEMENTATION = "rmw_zenoh_cpp";
  return `--set ros2.router=127.0.0.1:${routerPort(host)}`;
}

describe("other transports", { concurrency: 2 }, () => {
  test("a robot behind a Discovery Server is driven", needsNamespaces, async (t) => {
    const host = await Host.create(t);
    await host.connect(t);
    await host.startDiscoveryServer(2);
    await drivesAndStops(host, () => new Peer(host, "--as-ros"));
  });

  test("a Discovery Server on another host needs an interface, and is reached by it", needsNamespaces, async (t) => {
    const near = await Host.create(t);
    const far = await near.connect(t);
    far.spawn(["fast-discovery-server", "-i", "0", "-l", "192.0.2.2", "-p", "11811"]);
    near.environment.ROS_DISCOVERY_SERVER = far.environment.ROS_DISCOVERY_SERVER = "192.0.2.2:11811";
    near.write(FILES);
    const refused = near.start(FOLLOW);
    await refused.ends(2);
    assert.match(refused.err, /the Discovery Server at 192.0.2.2 needs ros2.interface/);
    near.start(`${FOLLOW} --set ros2.interface=near`);
    await new StillRobot(far, "", "--as-ros").until(MOVING);
  });

  for (const isHumble of [false, true]) {
    test(`a robot on Zenoh is driven, ${isHumble ? "without" : "with"} the hashes of types`, ZENOH, async (t) => {
      const host = await Host.create(t);
      await startRouter(host);
      await drivesAndStops(host, () => new ZenohPeer(host, { isHumble }), useZenoh(host));
    });
  }

  test("a missing router is a failure to try again after, and one that restarts is found again", ZENOH, async (t) => {
    const host = await Host.create(t);
    host.write(FILES);
    const early = host.start(`${FOLLOW} ${useZenoh(host)}`);
    await early.ends(1);
    assert.match(early.err, /no Zenoh router answers at 127.0.0.1:\d+; start/);
    await host.start(`${FOLLOW} --set ros2.router=robot`).ends(2);

    const router = await startRouter(host);
    const robot = new StillRobot(host, "", new ZenohPeer(host));
    host.start(`${FOLLOW} ${useZenoh(host)}`);
    await robot.until(MOVING);
    router.child.kill("SIGKILL");
    await router.ends("SIGKILL");
    await startRouter(host);
    await robot.until(MOVING);
  });

  test("every hash that Retrace gives a type is that of its definition", () => {
    const source = readFileSync(new URL("../../../src/retrace/links/ros2/zenoh/keys.cpp", import.meta.url), "utf8");
    const table = [...source.matchAll(/"(\w+)\/msg\/(\w+)",\s*"([0-9a-f]{64})"/g)];
    assert.ok(table.length >= 19);
    for (const [, family, name, hash] of table) assert.equal(`RIHS01_${hash}`, typeHash(`${family}/${name}`), name);
  });
});

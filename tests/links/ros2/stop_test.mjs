// The emergency stop, sent as `ros2 topic pub --once` sends it: by a new process, which idles for half a
// second, waits for one match, publishes, and is gone 0.1 s later. STOPS says how many are sent in each
// test, and IDLE=0 takes that half second away.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { CART, Host, needs, needsNamespaces, until } from "./host.mjs";
import { Peer } from "./peer.mjs";
import { SIM_TIME, StillRobot } from "./robot.mjs";
import { ZenohPeer, routerPort, startRouter } from "./zenoh_peer.mjs";

const STOPS = Number(process.env.STOPS ?? 3);
const IDLE = Number(process.env.IDLE ?? 0.5);
const TOPIC = /** @type {const} */ (["/emergency_stop", "std_msgs/Bool"]);

/** @param {Peer | ZenohPeer} tool */
async function stopOnce(tool) {
  await sleep(1000 * IDLE);
  const stop = tool.open("publish", ...TOPIC);
  await stop.matched();
  stop.send({ data: true });
  await sleep(100);
  tool.process.child.stdin.end();
  await tool.process.ends();
}

/**
 * @param {import("node:test").TestContext} t
 * @param {Host} host
 * @param {() => Peer | ZenohPeer} newPeer
 */
async function countStops(t, host, newPeer, options = "") {
  host.write({ "robot.yaml": `${CART}lidar: {mount: [0.25, 0, 0, 0, 0, 0]}`, "route.csv": "x,y\n10,20\n90,20\n" });
  const robot = new StillRobot(host, "", newPeer());
  const release = robot.peer.open("publish", ...TOPIC);
  const follow = host.start(`retrace follow route.csv --robot robot.yaml --link ros2 ${SIM_TIME} ${options}`);
  const isStopped = async () => /emergency/.test((await robot.until(/state/)).reason);
  await robot.until(/"driving"/);
  await release.matched();

  let stops = 0;
  for (let sent = 0; sent < STOPS; sent++) {
    await stopOnce(newPeer());
    const giveUp = Date.now() + 2000;
    await until("the stop", async () => ((await isStopped()) ? ++stops : Date.now() > giveUp));
    await until("the release", async () => {
      release.send({ data: true });
      release.send({ data: false });
      await sleep(20);
      return !(await isStopped());
    });
  }
  t.diagnostic(`${stops} of ${STOPS} stopped the robot, ${follow.err.split("went unheard").length - 1} of them unheard`);
  assert.equal(stops, STOPS);
}

/** @param {import("node:test").TestContext} t */
async function hostOnANetwork(t) {
  const host = await Host.create(t);
  await host.connect(t);
  return host;
}

test("from a tool with ROS's own settings", needsNamespaces, async (t) => {
  const host = await hostOnANetwork(t);
  await countStops(t, host, () => new Peer(host, "--as-ros"));
});

test("where others have the first participant indices, and listen too", needsNamespaces, async (t) => {
  const host = await hostOnANetwork(t);
  const others = Array.from({ length: 5 }, () => new Peer(host, "--as-ros"));
  const stop = others[0].open("publish", ...TOPIC);
  for (const other of others.slice(1)) other.open("subscribe", ...TOPIC);
  await until("the others", () => stop.matches === 4);
  await countStops(t, host, () => new Peer(host, "--as-ros"));
});

test("from a tool that does not multicast, and has to be called on", needsNamespaces, async (t) => {
  const host = await hostOnANetwork(t);
  await countStops(t, host, () => new Peer(host, "--all-interfaces"));
});

test("from another host", needsNamespaces, async (t) => {
  const host = await Host.create(t);
  const other = await host.connect(t);
  const options = "--set ros2.interface=near --set ros2.multicast=true";
  await countStops(t, host, () => new Peer(other, "--as-ros"), options);
});

test("from a tool that is kept to loopback", async (t) => {
  const host = await Host.create(t);
  await countStops(t, host, () => new Peer(host));
});

test("through a Discovery Server", async (t) => {
  const host = await Host.create(t);
  await host.startDiscoveryServer();
  await countStops(t, host, () => new Peer(host, "--client"));
});

test("through Zenoh", needs("zenoh_peer"), async (t) => {
  const host = await Host.create(t);
  await startRouter(host);
  const options = `--set ros2.transport=zenoh --set ros2.router=127.0.0.1:${routerPort(host)}`;
  await countStops(t, host, () => new ZenohPeer(host), options);
});

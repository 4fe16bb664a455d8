// Whole drives between processes, with the simulator as the robot.

import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { CART, Host, needsNamespaces, until } from "./host.mjs";
import { Peer, seconds } from "./peer.mjs";

const FILES = {
  "robot.yaml": `${CART}lidar: {mount: [0.2, 0, 0.3, 0, 0, 0]}`,
  "yard.yaml": `robot: robot.yaml
route: {through: [[0, 0], [6, 0.5], [13, 0]]}
world:
  - wall: [[-3, -4], [17, -4], [17, 5], [-3, 5], [-3, -4]]
  - {box: [1, 1], at: [4, 4]}
obstacles:
  - {disc: 0.3, along: 6.5, left: 0.1}
`,
  "field.yaml": "mode: follow\nrobot: robot.yaml\nroute: {through: [[0, 0], [500, 0]]}",
  "route.csv": "x,y\n0,0\n500,0\n",
  "ros2.yaml": "ros2: {sim_time: true}",
};
const LINK = "--robot robot.yaml --link ros2";
const LOCAL = "--config ros2.yaml";
const NEAR = `${LOCAL} --set ros2.interface=near --set ros2.peers=192.0.2.2`;
const FAR = `${LOCAL} --set ros2.interface=far`;

/**
 * @param {import("node:test").TestContext} t
 * @param {{ host: Host, options: string }} robot
 * @param {{ host: Host, options: string }} navigator
 */
async function teachAndRepeat(t, robot, navigator) {
  robot.host.write(FILES);
  const simulator = `retrace ros2 sim yard.yaml --lockstep ${robot.options}`;
  const teach = navigator.host.start(`retrace teach --map yard.retrace --json ${LINK} ${navigator.options}`);
  await robot.host.start(`${simulator} --teach`).ends();
  const taught = await teach.interrupt();
  assert.ok(Math.abs(taught.distance - 13) < 0.3, JSON.stringify(taught));

  navigator.host.start(`retrace repeat --map yard.retrace ${LINK} ${navigator.options}`);
  const truth = await robot.host.json(simulator);
  t.diagnostic(`clearance ${truth.least_clearance} m, ${truth.end_error} m from the end`);
  assert.deepEqual([truth.outcome, truth.obstacles_passed], ["arrived", 1]);
  assert.ok(truth.least_clearance > 0.2 && truth.end_error < 0.15, JSON.stringify(truth));
}

/**
 * Drives through the guard, to a base that would keep its last command for ever, and holds that
 * the base is told to stop within half a second of `mishap`.
 * @param {import("node:test").TestContext} t
 * @param {{ host: Host, options: string }} robot
 * @param {{ host: Host, options: string }} navigator
 * @param {(follow: import("./host.mjs").Process) => void} mishap
 */
async function stopsAfter(t, robot, navigator, mishap) {
  robot.host.write(FILES);
  const stamped = "--set ros2.command_type=twist_stamped";
  const peer = new Peer(robot.host, robot.options === LOCAL ? "" : "--all-interfaces");
  const commands = peer.open("subscribe", "/cmd_vel", "geometry_msgs/TwistStamped");
  const odometry = peer.open("subscribe", "/odom", "nav_msgs/Odometry");
  robot.host.start(`retrace ros2 sim field.yaml --base-timeout 0 ${stamped} ${robot.options}`);
  const guard = robot.host.start(`retrace ros2 guard --robot robot.yaml ${stamped} ${robot.options}`);
  const follow = navigator.host.start(
    `retrace follow route.csv ${LINK} ${stamped} --set ros2.guard.enabled=true ${navigator.options}`,
  );
  await until("speed", () => odometry.last()?.twist.twist.linear.x > 0.7 && commands.last()?.twist.linear.x > 0.7);

  // In the simulator's time, and from the first command that is heard after the deed.
  mishap(follow);
  const since = commands.heard.length;
  const zero = await until("zero", () => commands.messages(since).find(({ twist }) => twist.linear.x === 0));
  const delay = seconds(zero.header.stamp) - seconds(commands.messages(since - 1)[0].header.stamp);
  t.diagnostic(`zero after ${delay.toFixed(2)} s`);
  assert.ok(delay <= 0.5, `${delay} s`);
  await until("rest", () => odometry.last().twist.twist.linear.x < 0.01);
  await guard.says("commands no longer come on /retrace/cmd_vel");
}

describe("between processes", { concurrency: 2 }, () => {
  test("a route is taught, and repeated past an obstacle", async (t) => {
    const both = { host: await Host.create(t), options: LOCAL };
    await teachAndRepeat(t, both, both);
  });

  test("so it is between two hosts", needsNamespaces, async (t) => {
    const near = await Host.create(t);
    await teachAndRepeat(t, { host: await near.connect(t), options: FAR }, { host: near, options: NEAR });
  });

  for (const [kind, topic, model] of [
    ["a stereo", "left/image_raw", "right_delay: 0.003"],
    ["an RGB-D", "color/image_raw", "depth: true"],
  ]) {
    test(`${kind} camera's images teach and repeat too`, async (t) => {
      const host = await Host.create(t);
      host.write({
        "robot.yaml": CART,
        "ros2.yaml": `ros2: {sim_time: true, topics: {left: ${topic}}}`,
        "track.yaml": `robot: {footprint: [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]],
        camera: {mount: [0.1, 0, 0.85, 0, 0.35, 0]}}
camera: {width: 256, height: 192, ${model}}
period: 0.2
route: {moves: [{length: 4, turn: 0.4}]}`,
      });
      const simulator = `retrace ros2 sim track.yaml --lockstep ${LOCAL}`;
      const teach = host.start(`retrace teach --map track.retrace --json ${LINK} ${LOCAL}`);
      const teacher = host.start(`${simulator} --teach`);
      await until("the teach's end", () => teacher.status !== undefined);
      if (/built without|Embree/.test(teacher.err + teach.err)) return t.skip("built without stereo");
      await teach.says("at [0.1, 0, 0.85, 0, 0.35, 0] in base_link");
      await teach.interrupt();
      host.start(`retrace repeat --map track.retrace ${LINK} ${LOCAL}`);
      const truth = await host.json(simulator);
      assert.ok(truth.outcome === "arrived" && truth.end_error < 0.15, JSON.stringify(truth));
    });
  }

  test("a rear laser steers a reversing robot, and tells of its mud", async (t) => {
    const host = await Host.create(t);
    host.write({
      ...FILES,
      "robot.yaml": `${CART}lidar: {mount: [0.5, 0, 0.3, 0, 0, 0]}\nsensors: {rear: {mount: [-0.5, 0, 0.3, 0, 0, 3.1416]}}`,
      "route.csv": "x,y,yaw\n0,0,0\n-7,0,0\n",
      "back.yaml": `mode: follow
robot: robot.yaml
route: route.csv
laser: {field_of_view: 3.1416}
obstacles: [{disc: 0.2, at: [-3.5, 0.1]}]
faults: [{kind: covered_lidar, sensor: rear, at: 3, duration: 4, width: 1}]`,
    });
    const diagnostics = new Peer(host).open("subscribe", "/diagnostics", "diagnostic_msgs/DiagnosticArray");
    host.start(`retrace follow route.csv ${LINK} ${LOCAL}`);
    await until("the peer to hear it", () => diagnostics.last());
    const truth = await host.json(`retrace ros2 sim back.yaml --lockstep ${LOCAL}`);
    assert.ok(truth.outcome === "arrived" && truth.least_clearance > 0.2, JSON.stringify(truth));
    const told = diagnostics.messages(0).flatMap(({ status }) => status);
    assert.ok(told.some(({ name, level, message }) => name === "retrace: rear" && level === 1 && /sees nothing/.test(message)));
  });

  test("killing the navigator stops the robot", async (t) => {
    const both = { host: await Host.create(t), options: LOCAL };
    await stopsAfter(t, both, both, (follow) => follow.child.kill("SIGKILL"));
  });

  test("cutting the network stops the robot", needsNamespaces, async (t) => {
    const near = await Host.create(t);
    const robot = { host: await near.connect(t), options: FAR };
    await stopsAfter(t, robot, { host: near, options: NEAR }, () => near.shell("ip link set near down"));
  });

  test("the guard brakes for a wall that its commander ignores", async (t) => {
    const host = await Host.create(t);
    const wall = "\nworld: [{box: [0.2, 4], at: [2.5, 0]}]";
    host.write({ ...FILES, "field.yaml": FILES["field.yaml"] + wall });
    const commands = new Peer(host).open("publish", "/retrace/cmd_vel", "geometry_msgs/Twist");
    const simulator = host.start(`retrace ros2 sim field.yaml --json ${LOCAL}`);
    const guard = host.start(`retrace ros2 guard --robot robot.yaml --set safety.stop_gap=0.3 ${LOCAL}`);
    const sending = setInterval(() => commands.send({ linear: { x: 0.5 } }), 40);
    t.after(() => clearInterval(sending));
    await guard.says("something is within the braking distance");
    const since = Date.now();
    await until("time to have hit it", () => Date.now() > since + 2000);
    const truth = await simulator.interrupt();
    assert.equal(truth.outcome, "interrupted");
    assert.ok(truth.distance > 1 && truth.least_clearance > 0.1, JSON.stringify(truth));
  });

  test("goto arrives and ends, and explore moves", async (t) => {
    const host = await Host.create(t);
    host.write({ ...FILES, "goto.yaml": `mode: goto\n${FILES["yard.yaml"]}` });
    const simulator = host.start(`retrace ros2 sim goto.yaml --lockstep --json ${LOCAL}`);
    const arrival = await host.json(`retrace goto --to=9,0 ${LINK} ${LOCAL} --set ros2.exit_on_arrival=true`);
    assert.equal(arrival.state, "arrived");
    simulator.child.kill("SIGKILL");

    const other = await Host.create(t);
    other.write(FILES);
    const odometry = new Peer(other).open("subscribe", "/odom", "nav_msgs/Odometry");
    other.start(`retrace ros2 sim yard.yaml ${LOCAL}`);
    other.start(`retrace explore ${LINK} ${LOCAL}`);
    await until("speed", () => odometry.last()?.twist.twist.linear.x > 0.3);
  });
});

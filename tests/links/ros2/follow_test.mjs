// Retrace drives a robot on Fast DDS, and all that it publishes is decoded by Foxglove's library.

import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { CART, Host, until } from "./host.mjs";
import { Peer, seconds } from "./peer.mjs";
import { SIM_TIME, StillRobot, pose } from "./robot.mjs";

const MOUNT = "lidar: {mount: [0.25, 0, 0, 0, 0, 0]}\n";
const FOLLOW = `retrace follow --robot robot.yaml --link ros2 ${SIM_TIME}`;
const MOVING = /"v":0\.\d+.*"driving"/;

/** @param {import("node:test").TestContext} t */
async function setUp(t, robotFile = CART + MOUNT) {
  const host = await Host.create(t);
  host.write({ "robot.yaml": robotFile, "route.csv": "x,y\n10,20\n20,21\n" });
  return { host, robot: new StillRobot(host) };
}

/**
 * @param {number} actual
 * @param {number} expected
 */
const assertNear = (actual, expected, tolerance = 1e-6) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);

describe("over Fast DDS", { concurrency: 3 }, () => {
  test("a path is followed round what a grid holds, and the drive is shown", async (t) => {
    const { host, robot } = await setUp(t, CART);
    const { peer } = robot;
    const lines = ["plan", "corridor_left", "corridor_right", "prediction"];
    const shown = Object.fromEntries([
      ...lines.map((name) => [name, peer.open("subscribe", `/retrace/${name}`, "nav_msgs/Path")]),
      ["pose", peer.open("subscribe", "/retrace/pose", "nav_msgs/Odometry")],
      ["cloud", peer.open("subscribe", "/retrace/obstacles", "sensor_msgs/PointCloud2")],
      ["grid", peer.open("subscribe", "/retrace/obstacle_grid", "nav_msgs/OccupancyGrid")],
      ["state", peer.open("subscribe", "/diagnostics", "diagnostic_msgs/DiagnosticArray")],
    ]);
    const paths = peer.open("publish", "/plan", "nav_msgs/Path", "latched");
    // One lethal cell on the way, at (14.05, 20.05), beside one that is merely costly.
    peer.open("publish", "/costmap", "nav_msgs/OccupancyGrid", "latched").send({
      header: { frame_id: "odom" },
      info: { resolution: 0.1, width: 2, height: 1, origin: pose(5, 0) },
      data: [100, 99],
    });
    const follow = host.start(`${FOLLOW} --set ros2.topics.grid=costmap`);
    await robot.until(/"waiting".*no path/);
    await follow.says("tf mounts laser at [0.25, 0, 0, 0, 0, 0] in base_link");

    const poses = Array.from({ length: 101 }, (_, i) => ({ pose: pose(1 + i / 10, 0) }));
    paths.send({ header: { frame_id: "nowhere" }, poses });
    await robot.until(/the frame nowhere, which tf does not connect with map/);
    paths.send({ header: { frame_id: "odom" }, poses });
    const swerve = () =>
      Math.max(...(shown.plan.last()?.poses ?? []).map((/** @type {any} */ at) => Math.abs(at.pose.position.y - 20)));
    await until("a detour, and every display", async () => {
      await robot.until(MOVING);
      const isShown = Object.values(shown).every((topic) => topic.heard.length > 0);
      return isShown && swerve() > 0.5 && shown.state.last().status[0].message === "driving";
    });

    const { header, child_frame_id, pose: place } = shown.pose.last();
    assert.deepEqual([header.frame_id, child_frame_id, place.pose], ["map", "base_link", pose(10, 20)]);
    for (const name of lines) assertNear(shown[name].last().poses[0].pose.position.x, 10, 0.6);
    assert.equal(shown.cloud.last().width, 2);
    const { info, data } = shown.grid.last();
    const { x, y } = info.origin.position;
    const cell = Math.floor((20.05 - y) / 0.1) * info.width + Math.floor((14.05 - x) / 0.1);
    assert.deepEqual([data[cell], data[cell + 1]], [100, -1]);
    const [state] = shown.state.last().status;
    assert.deepEqual([state.level, state.name, state.values[1].value], [0, "retrace: drive", "localized"]);
    const late = peer.open("subscribe", "/retrace/route", "nav_msgs/Path", "latched");
    assertNear((await until("the route", () => late.last())).poses.at(-1).pose.position.x, 20, 0.01);

    paths.send({ header: { frame_id: "map" }, poses: [] });
    await robot.until(/"v":0,.*no path/);
  });

  test("a command is repeated until the watchdog, a switch or the end stops it", async (t) => {
    const { host, robot } = await setUp(t);
    const commands = robot.peer.open("subscribe", "/cmd_vel", "geometry_msgs/Twist");
    const stop = robot.peer.open("publish", "/emergency_stop", "std_msgs/Bool", "latched");
    const deadman = robot.peer.open("publish", "/deadman", "std_msgs/Bool", "best_effort");
    const stands = () => until("zero", () => commands.last().linear.x === 0 && commands.last().angular.z === 0);
    const moves = () =>
      until("a command", async () => {
        deadman.send({ data: true });
        await robot.until(/./);
        return commands.last()?.linear.x > 0;
      });

    stop.send({ data: true });
    const follow = host.start(`${FOLLOW} route.csv --set safety.deadman=true`);
    await robot.until(/the emergency stop is engaged/);
    stop.send({ data: false });
    await robot.until(/the deadman switch is not held/);
    await moves();

    const since = commands.heard.length;
    await until("repeats", () => commands.heard.length > since + 12);
    const times = commands.heard.slice(since).map(({ at }) => at);
    const gaps = times.slice(1).map((at, i) => at - times[i]).sort((a, b) => a - b);
    t.diagnostic(`between scans, the median gap of commands is ${gaps[gaps.length >> 1]} s`);
    assert.ok(commands.last().linear.x > 0);

    // None of these stops is brought about by a scan.
    robot.pass(0.41);
    await stands();
    await moves();
    stop.send({ data: true });
    await stands();
    stop.send({ data: false });
    await moves();
    deadman.send({ data: false });
    await stands();
    await robot.until(/its stamp is 2.0 s behind the time/, 2);
    await moves();
    await follow.interrupt();
    await stands();
  });

  for (const signal of /** @type {const} */ (["SIGHUP", "SIGABRT", "SIGTSTP"])) {
    test(`${signal} stops the robot, which takes TwistStamped`, async (t) => {
      const { host, robot } = await setUp(t);
      const commands = robot.peer.open("subscribe", "/cmd_vel", "geometry_msgs/TwistStamped");
      const follow = host.start(`${FOLLOW} route.csv --set ros2.command_type=twist_stamped`);
      const { header } = await until("a command", async () => {
        await robot.until(MOVING);
        return commands.last()?.twist.linear.x > 0 ? commands.last() : undefined;
      });
      assert.equal(header.frame_id, "base_link");
      assertNear(seconds(header.stamp), robot.t, 1);
      follow.child.kill(signal);
      await until("zero", () => commands.last().twist.linear.x === 0);
      if (signal !== "SIGTSTP") await follow.ends(signal === "SIGHUP" ? 0 : signal);
    });
  }

  test("a car in a namespace is steered with Ackermann commands", async (t) => {
    const host = await Host.create(t);
    const car = `drive: ackermann\nwheelbase: 0.6\n${CART}${MOUNT}`;
    const settings = "ros2: {command_type: ackermann, remap: '/tf:=tf', topics: {command: drive}}";
    host.write({ "robot.yaml": car, "route.csv": "x,y\n10,20\n20,21\n", "ros2.yaml": settings });
    const robot = new StillRobot(host, "/car");
    const commands = robot.peer.open("subscribe", "/car/drive", "ackermann_msgs/AckermannDriveStamped");
    host.start(`${FOLLOW} route.csv --namespace car --config ros2.yaml`);
    await until("the answer's own command", async () => {
      const { v, steer } = await robot.until(MOVING);
      const isSame = (/** @type {any} */ { drive }) => drive.speed === Math.fround(v) && drive.steering_angle === Math.fround(steer);
      return steer > 0 && commands.messages().some(isSame);
    });
  });

  test("the robot is put on tf, without giving a frame a second parent", async (t) => {
    const { host, robot } = await setUp(t);
    const tf = new Peer(host).open("subscribe", "/tf", "tf2_msgs/TFMessage");
    const poses = robot.peer.open("publish", "/gps", "nav_msgs/Odometry");
    host.start(`${FOLLOW} route.csv --set ros2.topics.pose=gps`);
    robot.isLocalized = false;
    const { transform } = await until("the map's frame", async () => {
      poses.send({ header: { frame_id: "utm" }, child_frame_id: "base_link", pose: { pose: pose(10, 20) } });
      await robot.until(/./);
      return tf.messages().flatMap(({ transforms }) => transforms).find(({ header }) => header.frame_id === "utm");
    });
    assertNear(transform.translation.x, 9);
    assertNear(transform.translation.y, 20);
    const ours = tf.messages().flatMap(({ transforms }) => transforms).filter(({ header }) => header.frame_id === "utm");
    assert.ok(ours.every(({ child_frame_id }) => child_frame_id === "odom"));
  });
});

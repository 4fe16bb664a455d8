// The time from a scan's publication to its command's arrival, as a node on Fast DDS sees it, beside
// that of the stdio link for the same recorded repeat.
// Usage: node benchmarks/ros2/latency.mjs BUILD_FOLDER

import { once } from "node:events";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

import { Host, until } from "../../tests/links/ros2/host.mjs";
import { Peer, time } from "../../tests/links/ros2/peer.mjs";
import { SIM_TIME, pose } from "../../tests/links/ros2/robot.mjs";

const EXAMPLES = fileURLToPath(new URL("../../examples", import.meta.url));
const STEPS = 300;
const PAUSE = 50;

/** @param {number[]} seconds */
function spread(seconds) {
  const sorted = seconds.slice(10).sort((a, b) => a - b);
  const at = (/** @type {number} */ share) => (1000 * sorted[Math.floor(share * (sorted.length - 1))]).toFixed(1);
  return `median ${at(0.5)} ms, 95 % ${at(0.95)} ms, greatest ${at(1)} ms`;
}

/**
 * @param {Host} host
 * @param {string} repeat
 * @param {string[]} lines
 */
async function overStdio(host, repeat, lines) {
  const { child } = host.start(`${repeat} --link stdio`);
  const answers = createInterface(child.stdout);
  const latencies = [];
  for (const line of lines) {
    const bytes = Buffer.from(`${line}\n`);
    const began = performance.now();
    child.stdin.write(bytes);
    await once(answers, "line");
    latencies.push((performance.now() - began) / 1000);
    await sleep(PAUSE);
  }
  return latencies;
}

/**
 * @param {any} observation
 * @param {object} header
 */
function lidarMessage({ scan, points }, header) {
  if (scan) return { header, ...scan, ranges: scan.ranges.map((/** @type {any} */ range) => range ?? Infinity) };
  const fields = ["x", "y", "z", "time"].map((name, i) => ({ name, offset: 4 * i, datatype: 7, count: 1 }));
  const data = new Uint8Array(Float32Array.from(points.flat()).buffer);
  return { header, height: 1, width: points.length, fields, point_step: 16, row_step: data.length, data };
}

/**
 * @param {Host} host
 * @param {string} repeat
 * @param {any[]} observations
 */
async function overRos2(host, repeat, observations) {
  const peer = new Peer(host);
  const type = observations[0].scan ? "sensor_msgs/LaserScan" : "sensor_msgs/PointCloud2";
  const clock = peer.open("publish", "/clock", "rosgraph_msgs/Clock");
  const odometry = peer.open("publish", "/odom", "nav_msgs/Odometry");
  const lidar = peer.open("publish", "/scan", type, "best_effort");
  const commands = peer.open("subscribe", "/cmd_vel", "geometry_msgs/Twist");
  const status = peer.open("subscribe", "/retrace/status", "std_msgs/String");
  host.start(`${repeat} --link ros2 ${SIM_TIME}`);
  await Promise.all([clock, odometry, lidar, commands, status].map((topic) => topic.matched()));
  await sleep(500);

  const latencies = [];
  for (const observation of observations) {
    const t = observation.t + 1;
    const header = { stamp: time(t), frame_id: "lidar" };
    const [x, y, yaw] = observation.odom;
    const twist = { linear: { x: observation.velocity[0] }, angular: { z: observation.velocity[1] } };
    clock.send({ clock: header.stamp });
    odometry.send({ header, pose: { pose: pose(x, y, yaw) }, twist: { twist } });
    const since = status.heard.length;
    lidar.send(lidarMessage(observation, header));
    await sleep(PAUSE);
    await until("the answer", () => status.heard.length > since && Math.abs(JSON.parse(status.last().data).t - t) < 1e-3);
    // A step's command is the last before its answer; the others are repeats.
    const answered = status.heard[status.heard.length - 1].at;
    const command = commands.heard.findLast(({ at }) => at <= answered);
    latencies.push((command?.at ?? NaN) - lidar.sentAt[lidar.sentAt.length - 1]);
  }
  return { latencies, last: JSON.parse(status.last().data) };
}

for (const [scenario, robot] of [
  ["demo", "cart"],
  ["demo-3d", "rover"],
]) {
  test(scenario, async (t) => {
    const host = await Host.create(t);
    const withRobot = `--robot ${EXAMPLES}/robots/${robot}.yaml`;
    const options = `--map map.retrace ${withRobot}`;
    await host.start(`retrace sim ${EXAMPLES}/scenarios/${scenario}.yaml ${withRobot} --record --out run`).ends();
    await host.start(`retrace teach run/teach.jsonl ${options}`).ends();
    host.shell(`cd ${host.folder} && head -n ${STEPS} run/drive.jsonl > drive.jsonl`);
    const lines = host.read("drive.jsonl").trim().split("\n");
    const observations = lines.map((line) => JSON.parse(line));
    const stdio = await overStdio(host, `retrace repeat ${options}`, lines);
    const ros2 = await overRos2(host, `retrace repeat ${options}`, observations);
    const returns = (observations[0].scan?.ranges ?? observations[0].points).length;
    t.diagnostic(`${lines.length} scans of ${returns} returns; at the end ${ros2.last.state}`);
    t.diagnostic(`ros2:  ${spread(ros2.latencies)}`);
    t.diagnostic(`stdio: ${spread(stdio)}`);
  });
}

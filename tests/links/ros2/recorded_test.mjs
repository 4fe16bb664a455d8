// Bytes that real ROS 2 nodes published are sent again by Fast DDS.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { McapStreamReader } from "@mcap/core";
import { decompress } from "fzstd";

import { Host, until } from "./host.mjs";
import { Peer, decode, seconds } from "./peer.mjs";

const DATA = fileURLToPath(new URL("../../../../shared/data", import.meta.url));
const needsData = { skip: !existsSync(DATA) && `${DATA} is absent` };
const TEACH = "retrace teach --link ros2 --map live.retrace --set ros2.scan_age=0 --json";

/** @param {string} path */
function* messagesIn(path) {
  const reader = new McapStreamReader({ decompressHandlers: { zstd: (data) => decompress(data) } });
  reader.append(readFileSync(path));
  const topics = new Map();
  for (let record; (record = reader.nextRecord()); ) {
    if (record.type === "Channel") topics.set(record.id, record.topic);
    if (record.type === "Message") yield { topic: topics.get(record.channelId), bytes: record.data };
  }
}

/**
 * Sends a scan until it is answered: one is lost if it comes before the lidar has been found.
 * @param {import("./peer.mjs").Topic} lidar
 * @param {import("./peer.mjs").Topic} status
 * @param {Uint8Array} bytes
 */
async function sendUntilAnswered(lidar, status, bytes) {
  const t = seconds(decode(lidar.type, bytes).header.stamp);
  const since = status.heard.length;
  let due = 0;
  await until("an answer", () => {
    if (status.messages(since).some(({ data }) => Math.abs(JSON.parse(data).t - t) < 1e-6)) return true;
    if (Date.now() < due) return false;
    due = Date.now() + 1000;
    lidar.send(bytes);
  });
}

test("a Neato's drive teaches live what it teaches from its bag", needsData, async (t) => {
  const bag = join(DATA, "bags/teleop_zstd.mcap");
  const host = await Host.create(t);
  const peer = new Peer(host);
  const status = peer.open("subscribe", "/retrace/status", "std_msgs/String");
  const commands = peer.open("subscribe", "/cmd_vel", "geometry_msgs/Twist");
  const lidar = peer.open("publish", "/scan", "sensor_msgs/LaserScan", "best_effort");
  const others = new Map([
    ["/odom", peer.open("publish", "/odom", "nav_msgs/Odometry")],
    ["/tf", peer.open("publish", "/tf", "tf2_msgs/TFMessage")],
    ["/tf_static", peer.open("publish", "/tf_static", "tf2_msgs/TFMessage", "latched")],
  ]);
  const messages = [...messagesIn(bag)];
  for (const { topic, bytes } of messages) if (topic === "/tf_static") others.get(topic)?.send(bytes);
  const teach = host.start(`${TEACH} --out live`);
  const firstScan = messages.findIndex(({ topic }) => topic === "/scan");
  await until("the mount", async () => {
    for (const { topic, bytes } of messages.slice(0, 30)) if (topic === "/tf") others.get(topic)?.send(bytes);
    if (teach.err.includes("tf ")) return true;
    lidar.send(messages[firstScan].bytes);
  });
  await until("the link", () => status.heard.length);
  for (const { topic, bytes } of messages) {
    if (topic === "/scan") await sendUntilAnswered(lidar, status, bytes);
    else others.get(topic)?.send(bytes);
  }
  const live = await teach.interrupt();

  const offline = host.start(`retrace teach ${bag} --map bag.retrace --out bag --json`);
  await offline.ends();
  const mountIn = (/** @type {string} */ text) => text.match(/tf mounts .*/)?.[0];
  assert.ok(mountIn(teach.err));
  assert.equal(mountIn(teach.err), mountIn(offline.err));
  assert.ok(live.frames >= JSON.parse(offline.out).frames);
  const [here, there] = ["live", "bag"].map((folder) =>
    host.read(`${folder}/trajectory.tum`).trim().split("\n").at(-1)?.split(" ").map(Number),
  );
  assert.ok(here && there && live.distance > 5);
  const apart = Math.hypot(here[1] - there[1], here[2] - there[2]);
  t.diagnostic(`${live.frames} scans over ${live.distance} m; the two end ${apart} m apart`);
  assert.ok(apart < 0.05);
  assert.equal(commands.heard.length, 0, "a teach must leave the base to the joystick");
});

test("a cloud of 1.6 MB arrives whole", needsData, async (t) => {
  const bytes = readFileSync(join(DATA, "clouds/pointcloud2.cdr"));
  const host = await Host.create(t);
  const peer = new Peer(host);
  const status = peer.open("subscribe", "/retrace/status", "std_msgs/String");
  const lidar = peer.open("publish", "/points", "sensor_msgs/PointCloud2", "best_effort");
  host.write({ "robot.yaml": "footprint: [[1, 0], [0, 1], [0, 0]]\nlidar: {mount: [0, 0, 1, 0, 0, 0]}" });
  const teach = host.start(`${TEACH} --robot robot.yaml --remap scan:=points --mcap run.mcap`);
  await lidar.matched();
  await sendUntilAnswered(lidar, status, bytes);
  await teach.interrupt();

  /** @param {Uint8Array} message */
  function pointsOf(message) {
    const { data, point_step } = decode("sensor_msgs/PointCloud2", message);
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    return Array.from({ length: data.length / point_step }, (_, i) =>
      [0, 4, 8].map((offset) => view.getFloat32(i * point_step + offset, true)),
    ).filter((point) => point.every(Number.isFinite) && point.some((value) => value !== 0));
  }
  const understood = [...messagesIn(join(host.folder, "run.mcap"))].find(({ topic }) => topic === "/points");
  assert.ok(understood && pointsOf(bytes).length > 10_000);
  assert.equal(pointsOf(understood.bytes).join(), pointsOf(bytes).join());
});

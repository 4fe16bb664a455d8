// Reads an exported run with the libraries that Foxglove uses, which share no code with Retrace.
// Usage: node run_mcap_test.mjs PROGRAM

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";

import rosmsg from "@foxglove/rosmsg";
import common from "@foxglove/rosmsg-msgs-common";
import serialization from "@foxglove/rosmsg2-serialization";
import { McapIndexedReader, McapStreamReader } from "@mcap/core";
import { decompress } from "fzstd";

const STEPS = 40;
const START = 1_700_000_000;
const EAST = 500_000.25;

/**
 * Scans alternate with clouds that are large enough to fill several chunks.
 * @param {number} step
 */
function observation(step) {
  const scan = { angle_min: -1, angle_increment: 1, range_max: 20, ranges: [9.5, null, 8] };
  const points = Array.from({ length: 8000 }, (_, i) => [15, i / 1000, 1, i / 80_000]);
  const x = step / 100;
  const motion = { odom: [x, 0, 0], pose: [EAST + x, 7, 0], velocity: [0.1, 0], gyro: [0, 0, 0.5] };
  return JSON.stringify({ t: START + step / 8, ...motion, ...(step % 2 ? { points } : { scan }) });
}

function recordRun() {
  const cwd = mkdtempSync(join(tmpdir(), "retrace-test-"));
  try {
    writeFileSync(join(cwd, "route.csv"), `x,y\n${EAST},7\n${EAST + 10},7\n`);
    writeFileSync(
      join(cwd, "robot.yaml"),
      "footprint: [[0.3, 0], [-0.3, 0.2], [-0.3, -0.2]]\nlidar: {mount: [0.2, 0, 0.3, 0, 0, 0]}\n",
    );
    const input = Array.from({ length: STEPS }, (_, step) => observation(step)).join("\n");
    const words = "follow route.csv --robot robot.yaml --link stdio --mcap run.mcap".split(" ");
    const output = execFileSync(resolve(process.argv[2]), words, { cwd, input, stdio: "pipe" });
    const lines = output.toString().trim().split("\n");
    return { bytes: readFileSync(join(cwd, "run.mcap")), commands: lines.map((line) => JSON.parse(line)) };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const { bytes, commands } = recordRun();
const decompressHandlers = { zstd: (/** @type {Uint8Array} */ data) => decompress(data) };
const reader = await McapIndexedReader.Initialize({
  decompressHandlers,
  readable: {
    size: async () => BigInt(bytes.length),
    read: async (offset, size) => bytes.subarray(Number(offset), Number(offset + size)),
  },
});

/** @param {{ data: Uint8Array }} schema */
const definitionsOf = (schema) => rosmsg.parse(new TextDecoder().decode(schema.data), { ros2: true });

/**
 * @param {string} topic
 * @param {bigint} [startTime]
 * @returns {Promise<any[]>}
 */
async function messagesOn(topic, startTime) {
  const messages = [];
  for await (const message of reader.readMessages({ topics: [topic], startTime })) {
    const schema = reader.schemasById.get(reader.channelsById.get(message.channelId)?.schemaId ?? 0);
    assert.ok(schema);
    messages.push(new serialization.MessageReader(definitionsOf(schema)).readMessage(message.data));
  }
  return messages;
}

test("the stream, the indexes and the statistics agree", async () => {
  const stream = new McapStreamReader({ decompressHandlers, validateCrcs: true });
  stream.append(bytes);
  let count = 0n;
  for (let record; (record = stream.nextRecord()); ) if (record.type === "Message") ++count;
  assert.ok(stream.done());
  assert.equal(reader.header.profile, "ros2");
  assert.equal(reader.statistics?.messageCount, count);
  assert.ok(reader.chunkIndexes.length > 1);
  assert.equal((await messagesOn("/odom", BigInt(START + 4) * 1_000_000_000n)).length, STEPS - 32);
});

test("every definition has the fields of the ROS 2 standard", () => {
  /** @param {ReturnType<typeof definitionsOf>[0]} definition */
  const fieldsOf = (definition) =>
    definition.definitions
      .filter((field) => !field.isConstant)
      .map((field) => [field.name, field.type.replace("/msg/", "/"), !!field.isArray, field.arrayLength]);
  const standard = new Map(Object.entries(common.ros2humble));
  for (const schema of reader.schemasById.values()) {
    for (const definition of definitionsOf(schema)) {
      const expected = standard.get((definition.name ?? schema.name).replace("/msg/", "/"));
      assert.ok(expected, definition.name);
      assert.deepEqual(fieldsOf(definition), fieldsOf(expected));
    }
  }
});

test("the sensors' data comes back", async () => {
  const scans = await messagesOn("/scan");
  assert.equal(scans.length, STEPS / 2);
  assert.deepEqual([...scans[1].ranges], [9.5, Infinity, 8]);
  assert.deepEqual(scans[1].header, { stamp: { sec: START, nanosec: 250_000_000 }, frame_id: "lidar" });
  const [cloud] = await messagesOn("/points");
  assert.equal(cloud.width * cloud.point_step, cloud.data.length);
  assert.equal(Buffer.from(cloud.data).readFloatLE(500 * cloud.point_step + 4), 0.5);
  assert.equal((await messagesOn("/imu"))[0].angular_velocity.z, 0.5);
  assert.equal((await messagesOn("/odom"))[0].twist.twist.linear.x, 0.1);
});

test("the frames, the plan and the commands come back", async () => {
  const { transforms } = (await messagesOn("/tf"))[20];
  let lidarX = 0;
  for (const link of transforms) lidarX += link.transform.translation.x;
  assert.ok(Math.abs(lidarX - (EAST + 0.2 + 0.2)) < 1e-6);
  const [plan] = await messagesOn("/retrace/plan");
  assert.ok(Math.abs(plan.poses.at(-1).pose.position.y - 7) < 0.01);
  const speeds = (await messagesOn("/cmd_vel")).map((twist) => twist.linear.x);
  assert.deepEqual(speeds, commands.map((command) => command.v));
  assert.ok(Math.max(...speeds) > 0);
  assert.equal((await messagesOn("/retrace/state"))[0].data, "driving");
});

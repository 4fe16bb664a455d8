// A ROS 2 node made of others' parts: Fast DDS for the wire, and Foxglove's libraries and copy of
// Humble's definitions for the messages.

import { createInterface } from "node:readline";

import rosmsg from "@foxglove/rosmsg";
import common from "@foxglove/rosmsg-msgs-common";
import serialization from "@foxglove/rosmsg2-serialization";

import { until } from "./host.mjs";

/** @typedef {"best_effort" | "reliable" | "latched"} Delivery */
/** @typedef {ReturnType<typeof rosmsg.parse>[number]} Definition */

/** @type {Map<string, Definition>} */
const definitions = new Map(Object.entries(common.ros2humble));

/**
 * @param {string} name
 * @param {string[]} fields
 */
export function define(name, ...fields) {
  const [parsed] = rosmsg.parse(fields.join("\n"), { ros2: true, skipTypeFixup: true });
  definitions.set(name, { ...parsed, name });
}

define(
  "ackermann_msgs/AckermannDrive",
  ...["steering_angle", "steering_angle_velocity", "speed", "acceleration", "jerk"].map(
    (field) => `float32 ${field}`,
  ),
);
define("ackermann_msgs/AckermannDriveStamped", "std_msgs/Header header", "ackermann_msgs/AckermannDrive drive");

/**
 * @param {string} type
 * @returns {Definition[]}
 */
export function definitionsOf(type) {
  const root = definitions.get(type);
  if (!root) throw new Error(`no definition of ${type}`);
  const inner = root.definitions.filter((field) => field.isComplex);
  return [...new Set([root, ...inner.flatMap((field) => definitionsOf(field.type))])];
}

/**
 * Fields that are left out are zero.
 * @param {string} type
 * @param {object} message
 */
export const encode = (type, message) =>
  new serialization.MessageWriter(definitionsOf(type)).writeMessage(message);

/**
 * Refuses bytes that are left over, but for padding.
 * @param {string} type
 * @param {Uint8Array} bytes
 * @returns {any}
 */
export function decode(type, bytes) {
  const message = new serialization.MessageReader(definitionsOf(type)).readMessage(bytes);
  const spare = bytes.length - encode(type, /** @type {object} */ (message)).length;
  if (spare < 0 || spare > 3) throw new Error(`${type} has ${spare} bytes to spare`);
  return message;
}

/** @param {number} seconds */
export function time(seconds) {
  const nanoseconds = BigInt(Math.floor(seconds)) * 1_000_000_000n + BigInt(Math.round((seconds % 1) * 1e9));
  return { sec: Number(nanoseconds / 1_000_000_000n), nanosec: Number(nanoseconds % 1_000_000_000n) };
}

/** @param {{ sec: number, nanosec: number }} stamp */
export const seconds = (stamp) => stamp.sec + stamp.nanosec / 1e9;

export class Topic {
  matches = 0;
  /** @type {{ at: number, bytes: Uint8Array }[]} By the peer's own steady clock */
  heard = [];
  /** @type {number[]} */
  sentAt = [];

  /**
   * @param {string} name As DDS has it
   * @param {string} type
   * @param {(line: string) => void} order
   */
  constructor(name, type, order) {
    this.name = name;
    this.type = type;
    this.order = order;
  }

  /** @param {object} message Or its bytes */
  send(message) {
    const bytes = message instanceof Uint8Array ? message : encode(this.type, message);
    this.order(`send ${this.name} ${Buffer.from(bytes).toString("hex")}`);
  }

  matched() {
    return until(`a match on ${this.name}`, () => this.matches);
  }

  messages(from = 0) {
    return this.heard.slice(from).map(({ bytes }) => decode(this.type, bytes));
  }

  last() {
    return this.messages(-1)[0];
  }
}

export class Peer {
  /** @type {Map<string, Topic>} */
  topics = new Map();

  /** @param {import("./host.mjs").Host} host */
  constructor(host, options = "") {
    this.process = host.start(`fast_dds_peer ${host.domain} ${options}`);
    createInterface(this.process.child.stdout).on("line", (line) => {
      this.process.out = "";
      const [verb, name, number, hex] = line.split(" ");
      const topic = this.topics.get(name);
      if (!topic) return;
      if (verb === "matched") topic.matches = Number(number);
      if (verb === "sent") topic.sentAt.push(Number(number));
      if (verb === "message") topic.heard.push({ at: Number(number), bytes: Buffer.from(hex, "hex") });
    });
  }

  /**
   * @param {"publish" | "subscribe"} verb
   * @param {string} name With no leading slash, it is not one of ROS's topics but DDS's
   * @param {string} type As in "std_msgs/Bool"
   * @param {Delivery} delivery
   */
  open(verb, name, type, delivery = "reliable") {
    const order = (/** @type {string} */ line) => void this.process.child.stdin.write(`${line}\n`);
    const topic = new Topic(name.startsWith("/") ? `rt${name}` : name, type, order);
    this.topics.set(topic.name, topic);
    order(`${verb} ${topic.name} ${type.replace("/", "::msg::dds_::")}_ ${delivery}`);
    return topic;
  }
}

// A node of rmw_zenoh, after its design document: Zenoh for the wire, and keys spelled here.

import { randomBytes } from "node:crypto";
import { createInterface } from "node:readline";

import { until } from "./host.mjs";
import { Topic } from "./peer.mjs";
import { typeHash } from "./type_hash.mjs";

/** @param {import("./host.mjs").Host} host */
export const routerPort = (host) => 17447 + host.domain;

/** @param {import("./host.mjs").Host} host */
export async function startRouter(host) {
  const router = host.start(`zenoh_peer router ${routerPort(host)}`);
  await until("the router", () => router.out.includes("ready"));
  return router;
}

export class ZenohPeer {
  /** @type {Map<string, Topic>} */
  topics = new Map();
  /** @type {Set<string>} */
  tokens = new Set();
  /** @type {(() => void)[]} */
  counters = [];
  session = randomBytes(16).toString("hex");

  /** @param {import("./host.mjs").Host} host */
  constructor(host, { isHumble = false } = {}) {
    this.domain = host.domain;
    this.isHumble = isHumble;
    this.process = host.start(`zenoh_peer client ${routerPort(host)}`);
    createInterface(this.process.child.stdout).on("line", (line) => {
      this.process.out = "";
      const [verb, key, number, hex] = line.split(" ");
      if (verb === "message") this.topics.get(key)?.heard.push({ at: Number(number), bytes: Buffer.from(hex, "hex") });
      if (verb !== "token") return;
      this.tokens[number === "1" ? "add" : "delete"](key);
      for (const count of this.counters) count();
    });
  }

  /**
   * @param {"publish" | "subscribe"} verb
   * @param {string} name
   * @param {string} type
   * @param {import("./peer.mjs").Delivery} delivery
   */
  open(verb, name, type, delivery = "reliable") {
    const order = (/** @type {string} */ line) => void this.process.child.stdin.write(`${line}\n`);
    const typed = `${type.replace("/", "::msg::dds_::")}_/${this.isHumble ? "TypeHashNotSupported" : typeHash(type)}`;
    const topic = new Topic(`${this.domain}${name}/${typed}`, type, order);
    this.topics.set(topic.name, topic);

    const [kind, otherKind] = verb === "publish" ? ["MP", "MS"] : ["MS", "MP"];
    const subject = `${name.replaceAll("/", "%")}/${typed}`;
    const policies = `${delivery === "best_effort" ? 2 : ""}:${delivery === "latched" ? 1 : ""}:,10:,:,:,,`;
    const token = `@ros2_lv/${this.domain}/${this.session}/0/${this.topics.size}/${kind}/%/%/peer/${subject}/${policies}`;
    order(`${verb} ${topic.name} ${token} ${delivery === "latched" ? "latched" : "volatile"}`);
    const isMatch = (/** @type {string} */ other) => other.split("/")[5] === otherKind && other.includes(`/${subject}/`);
    const count = () => void (topic.matches = [...this.tokens].filter(isMatch).length);
    this.counters.push(count);
    count();
    return topic;
  }
}

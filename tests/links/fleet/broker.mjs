// Mosquitto on loopback, and vda-5050-lib's master control on it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const PATIENCE = Number(process.env.PATIENCE ?? 90_000);

/**
 * @template T
 * @param {string | (() => string)} what
 * @param {() => T | Promise<T>} condition
 * @returns {Promise<NonNullable<T>>}
 */
export async function until(what, condition) {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(10)) {
    const result = await condition();
    if (result) return result;
  }
  assert.fail(`timed out waiting for ${typeof what === "string" ? what : what()}`);
}

/** @param {import("node:net").Server} server */
export async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return /** @type {import("node:net").AddressInfo} */ (server.address()).port;
}

export class Broker {
  port = 0;
  /** @type {import("node:child_process").ChildProcess | undefined} */
  #child;

  /**
   * @param {string} folder
   * @param {string[]} settings
   */
  constructor(folder, settings = ["allow_anonymous true"]) {
    this.file = join(folder, "mosquitto.conf");
    this.settings = settings;
  }

  get url() {
    return `mqtt://127.0.0.1:${this.port}`;
  }

  async start() {
    if (this.port === 0) {
      const probe = createServer();
      this.port = await listen(probe);
      await once(probe.close(), "close");
    }
    const lines = [`user ${userInfo().username}`, "set_tcp_nodelay true", `listener ${this.port} 127.0.0.1`, ...this.settings];
    writeFileSync(this.file, lines.join("\n") + "\n");
    this.#child = spawn("mosquitto", ["-c", this.file], { env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` } });
    let said = "";
    this.#child.stderr?.on("data", (data) => (said = (said + data).slice(-2000)));
    await until(() => `the broker: ${said}`, () => said.includes("running"));
    return this;
  }

  /** It then holds its connections, and answers nothing. */
  freeze(isFrozen = true) {
    this.#child?.kill(isFrozen ? "SIGSTOP" : "SIGCONT");
  }

  async kill() {
    const child = this.#child;
    this.#child = undefined;
    if (child?.kill("SIGKILL")) await once(child, "close");
  }
}

/**
 * Through nodes by their ids, of which the first `released` are the base.
 * @param {string} orderId
 * @param {string[]} ids
 * @returns {any}
 */
export function orderThrough(orderId, ids, { released = ids.length, orderUpdateId = 0, from = 0 } = {}) {
  const nodes = ids.map((nodeId, i) => ({ nodeId, sequenceId: from + 2 * i, released: i < released, actions: [] }));
  const edges = nodes.slice(1).map((to, i) => (
    { edgeId: `${ids[i]} to ${to.nodeId}`, sequenceId: to.sequenceId - 1, released: to.released, startNodeId: ids[i], endNodeId: to.nodeId, actions: [] }));
  return { orderId, orderUpdateId, nodes, edges };
}

let actions = 0;

/**
 * @param {string} actionType
 * @param {Record<string, unknown>} parameters
 * @returns {any}
 */
export function action(actionType, parameters = {}, blockingType = "HARD") {
  const actionParameters = Object.entries(parameters).map(([key, value]) => ({ key, value }));
  return { actionId: `${actionType}-${++actions}`, actionType, blockingType, actionParameters };
}

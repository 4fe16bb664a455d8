// One test's broker, master and vehicle. A test file's argument is the built program; a second one is
// a file to which every message of the vehicles is added.

import assert from "node:assert/strict";
import { appendFileSync, copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";

import { decompress } from "fzstd";
import { connect } from "mqtt";
import { MasterController } from "vda-5050-lib";

import { Broker, until } from "./broker.mjs";
import { Cart, teach } from "./cart.mjs";

export const [program, transcript] = process.argv.slice(2);
export const VEHICLE = { manufacturer: "Acme", serialNumber: "7" };
export const NAMED = ["--set=fleet.manufacturer=Acme", "--set=fleet.serial=7"];

const root = mkdtempSync(join(tmpdir(), "fleet-"));
after(() => rmSync(root, { recursive: true }));
export const TAUGHT = join(root, "taught.retrace");
await teach(program, root, TAUGHT);

export function newFolder() {
  const folder = mkdtempSync(join(root, "test-"));
  copyFileSync(TAUGHT, join(folder, "site.retrace"));
  return folder;
}

/** @param {import("node:test").TestContext} t */
export async function openSite(t) {
  const folder = newFolder();
  const broker = await new Broker(folder).start();
  const master = new MasterController({ interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl: broker.url, reconnectPeriod: 100 } }, {});

  // The master drops what it finds invalid, so a second client hears everything and has it judged.
  const wire = connect(broker.url, { reconnectPeriod: 100 });
  /** @type {Record<string, any[]>} */
  const heard = { state: [], connection: [], factsheet: [], visualization: [] };
  /** @type {string[]} */
  const invalid = [];
  wire.on("message", (name, payload) => {
    const topic = name.split("/")[4];
    const message = JSON.parse(payload.toString());
    heard[topic].push(message);
    if (transcript) appendFileSync(transcript, JSON.stringify({ topic, message }) + "\n");
    try {
      if (message.version === "2.0.0") /** @type {any} */ (master).validateTopicObject(topic, message, "2.0.0");
    } catch (error) {
      invalid.push(String(error));
    }
  });
  await new Promise((done) => wire.subscribe(Object.keys(heard).map((topic) => `uagv/v2/Acme/7/${topic}`), done));

  /** @type {Cart[]} */
  const carts = [];
  t.after(async () => {
    for (const cart of carts) await cart.end("SIGKILL");
    wire.end(true);
    await master.stop();
    await broker.kill();
    assert.deepEqual(invalid, []);
  });

  /** The first state from now on, or the last so far, of which something holds. */
  const stateWith = (/** @type {(state: any) => unknown} */ isSo) => {
    const from = Math.max(heard.state.length - 1, 0);
    return until(() => `${isSo}, after ${JSON.stringify(heard.state.at(-1))}`, () => heard.state.slice(from).find(isSo));
  };
  const send = (/** @type {string} */ topic, /** @type {object | string} */ body, retain = false) => {
    const header = { headerId: 1, timestamp: new Date().toISOString(), version: "2.1.0", ...VEHICLE };
    wire.publish(`uagv/v2/Acme/7/${topic}`, typeof body === "string" ? body : JSON.stringify({ ...header, ...body }), { retain });
  };
  return {
    folder,
    map: join(folder, "site.retrace"),
    broker,
    master,
    heard,
    stateWith,
    send,

    /** Starts a vehicle, and waits until it knows where it is. */
    async start(/** @type {string[]} */ words = [], x = 0) {
      const cart = new Cart(program, folder, [`--map=${join(folder, "site.retrace")}`, `--fleet=${broker.url}`, ...NAMED, ...words]);
      cart.x = x;
      heard.state.length = 0;
      carts.push(cart.run());
      await stateWith((state) => state.agvPosition.positionInitialized && state.lastNodeId);
      return cart;
    },

    /** In version 2.1, and without the library. Gives how the action has ended. */
    async act(/** @type {any} */ action) {
      const endOf = (/** @type {any} */ state) =>
        state.actionStates.find((/** @type {any} */ one) => one.actionId === action.actionId && /FINISHED|FAILED/.test(one.actionStatus));
      send("instantActions", { actions: [action] });
      return endOf(await stateWith(endOf));
    },

    /** Through the library, whose master must have been started. Gives what that says once the order's base is done or refused. */
    assign(/** @type {any} */ order, handlers = {}) {
      return /** @type {Promise<{error: any, isCancelled: boolean, isActive: boolean}>} */ (new Promise((done, fail) => {
        master.assignOrder(VEHICLE, order, { ...handlers, onOrderProcessed: (error, isCancelled, isActive) => done({ error, isCancelled, isActive }) }).catch(fail);
      }));
    },

    /** Likewise. Gives the action's last status. */
    initiate(/** @type {any} */ action) {
      return new Promise((done, fail) => {
        master.initiateInstantActions(VEHICLE, /** @type {any} */ ({ instantActions: [action] }), {
          onActionStateChanged: ({ actionStatus }, error) => /FINISHED|FAILED/.test(actionStatus) && done(error?.errorType ?? actionStatus),
          onActionError: fail,
        }).catch(fail);
      });
    },
  };
}

export const hasError = (/** @type {string} */ type, /** @type {RegExp} */ words) => (/** @type {any} */ state) =>
  state.errors.some((/** @type {any} */ error) => error.errorType === type && words.test(error.errorDescription));
export const hasEnded = (/** @type {string} */ orderId) => (/** @type {any} */ state) =>
  state.orderId === orderId && state.nodeStates.length === 0 && !state.driving;

/** All that a folder's files say, unpacked. */
export function textIn(/** @type {string} */ folder) {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)).filter((path) => statSync(path).isFile());
  return files.map((path) => Buffer.from(path.endsWith(".zst") ? decompress(readFileSync(path)) : readFileSync(path)).toString()).join("\n");
}

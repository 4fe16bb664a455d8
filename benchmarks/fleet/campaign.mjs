// Robots in real time on one broker, which is killed again and again.
//
//   node benchmarks/fleet/campaign.mjs PROGRAM [ROBOTS ORDERS KILLS]

import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { MasterControlClient, Topic } from "vda-5050-lib";

import { action, Broker, orderThrough } from "../../tests/links/fleet/broker.mjs";
import { Cart, PLACES, teach } from "../../tests/links/fleet/cart.mjs";

const [program, ...counts] = process.argv.slice(2);
const [ROBOTS = 20, ORDERS = 1000, KILLS = 20] = counts.map(Number);
const RESEND_AFTER = 1000;
const GIVE_UP_AFTER = 120_000;
const NAMES = Object.keys(PLACES);

let seed = 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;

const folder = mkdtempSync(join(tmpdir(), "fleet-"));
await teach(program, folder, join(folder, "site.retrace"));
const broker = await new Broker(folder).start();
const master = new MasterControlClient({ interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl: broker.url, reconnectPeriod: 250 } });
await master.start();
/** @type {Map<string, any>} */
const states = new Map();
let errors = 0;
await master.subscribe(Topic.State, {}, (state) => {
  states.set(state.serialNumber, state);
  errors += state.errors.length;
});

const tally = { given: 0, lost: 0, twice: 0, misplaced: 0, resent: 0, kills: 0 };

/**
 * Sends it until a state confirms it, and waits for `isDone`. False where that never comes.
 * @param {string} serialNumber
 * @param {any} order
 * @param {(state: any) => boolean} isDone
 */
async function deliver(serialNumber, order, isDone) {
  for (let sentAt = 0, start = Date.now(); Date.now() - start < GIVE_UP_AFTER; await sleep(50)) {
    const state = states.get(serialNumber);
    const isConfirmed = state.orderId === order.orderId && state.orderUpdateId === order.orderUpdateId;
    if (isConfirmed && isDone(state)) return true;
    if (isConfirmed || Date.now() - sentAt < RESEND_AFTER) continue;
    if (sentAt > 0) tally.resent++;
    sentAt = Date.now();
    // The library holds these while it is offline, so the robot later gets them all at once.
    void master.publish(Topic.Order, { manufacturer: "Retrace", serialNumber }, order).catch(() => undefined);
  }
  return false;
}

/** Each order goes to a neighbouring place and picks there. Half are released only by an update. */
async function work(/** @type {string} */ serial, /** @type {Cart} */ cart) {
  while (!states.get(serial)?.lastNodeId) await sleep(50);
  for (let at = 0; tally.given < ORDERS; ) {
    const id = `order-${++tally.given}`;
    const to = at === 0 || (at < NAMES.length - 1 && random() < 0.5) ? at + 1 : at - 1;
    const way = [NAMES[at], NAMES[to]];
    const pick = action("pick");
    const withPick = (/** @type {any} */ order) => ((order.nodes[1].actions = [pick]), order);
    const orderUpdateId = random() < 0.5 ? 1 : 0;
    if (orderUpdateId > 0) await deliver(serial, withPick(orderThrough(id, way, { released: 1 })), () => true);
    const isDone = await deliver(serial, withPick(orderThrough(id, way, { orderUpdateId })), (state) => state.actionStates[0]?.actionStatus === "FINISHED");
    // The payload's own log is the judge, and not what the robot says.
    const picks = cart.done.filter((one) => one.id.endsWith(`/${pick.actionId}`));
    if (!isDone || picks.length === 0) tally.lost++;
    if (picks.some(({ x }) => Math.abs(x - PLACES[NAMES[to]]) > 0.1)) tally.misplaced++;
    at = to;
  }
}

async function killNowAndThen() {
  for (; tally.kills < KILLS; tally.kills++) {
    while (tally.given < ((tally.kills + 0.5) * ORDERS) / KILLS) await sleep(50);
    await sleep(1000 * random());
    await broker.kill();
    await sleep(500 + 4500 * random());
    await broker.start();
    await sleep(1000);
  }
}

/** Processor seconds of the program and of its fleet's thread, and the bytes that the thread has moved. */
function costOf(/** @type {Cart} */ cart) {
  const own = `/proc/${cart.child.pid}`;
  const thread = readdirSync(`${own}/task`).map((id) => `${own}/task/${id}`).find((path) => readFileSync(`${path}/comm`, "utf8") === "fleet\n");
  const seconds = (/** @type {unknown} */ path) => readFileSync(`${path}/stat`, "utf8").split(" ").slice(13, 15).reduce((sum, ticks) => sum + Number(ticks) / 100, 0);
  const [received, sent] = readFileSync(`${thread}/io`, "utf8").split("\n").map((line) => Number(line.split(" ")[1]));
  return { all: seconds(own), fleet: seconds(thread), received, sent };
}

const carts = Array.from({ length: ROBOTS }, (_, i) => {
  const own = join(folder, String(i));
  mkdirSync(own);
  copyFileSync(join(folder, "site.retrace"), join(own, "site.retrace"));
  return new Cart(program, own, [`--map=${own}/site.retrace`, `--state=${own}/state`, `--fleet=${broker.url}`, `--set=fleet.serial=${i}`]).run(1);
});
const start = Date.now();
await Promise.all([killNowAndThen(), ...carts.map((cart, i) => work(String(i), cart))]);
const seconds = (Date.now() - start) / 1000;
const costs = carts.map(costOf);
for (const cart of carts) {
  tally.twice += cart.done.length - new Set(cart.done.map(({ id }) => id)).size;
  await cart.end();
}
await master.stop();
await broker.kill();
rmSync(folder, { recursive: true });

const row = (/** @type {string} */ what, /** @type {keyof (typeof costs)[0]} */ key, /** @type {number} */ scale) => {
  const rates = costs.map((cost) => (scale * cost[key]) / seconds);
  console.log(`| ${what} | ${(rates.reduce((sum, rate) => sum + rate) / ROBOTS).toFixed(2)} | ${Math.max(...rates).toFixed(2)} |`);
};
const simulated = carts.reduce((sum, cart) => sum + cart.t, 0) / ROBOTS;
console.log(`${ROBOTS} robots, ${tally.given} orders and ${tally.kills} kills in ${seconds.toFixed(0)} s, of which the robots lived ${simulated.toFixed(0)} s.`);
console.log(`${tally.resent} were sent again. ${tally.lost} lost, ${tally.twice} done twice, ${tally.misplaced} in the wrong place, and ${errors} errors in states.\n`);
console.log("| For each robot | Mean | Most |\n|---|---|---|");
row("To the broker, kB/s", "sent", 1e-3);
row("From the broker, kB/s", "received", 1e-3);
row("Processor time, % of a core", "all", 100);
row("Of that, the broker's thread", "fleet", 100);
process.exitCode = tally.lost + tally.twice + tally.misplaced > 0 ? 1 : 0;

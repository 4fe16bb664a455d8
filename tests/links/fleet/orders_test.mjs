import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { serve } from "../../console/operator.mjs";
import { action, listen, orderThrough, until } from "./broker.mjs";
import { hasEnded, hasError, NAMED, openSite, program, TAUGHT, textIn } from "./site.mjs";

/**
 * @param {import("node:test").TestContext} t
 * @param {Record<string, Buffer>} files
 */
async function mapServer(t, files) {
  const server = createServer((request, response) => {
    const file = files[request.url?.split("?")[0].slice(1) ?? ""];
    response.writeHead(file ? 200 : 404, { "Content-Length": file?.length ?? 0, Connection: "close" });
    if (request.url === "/cut") response.write(file.subarray(0, 5000), () => response.destroy());
    else response.end(file);
  });
  t.after(() => server.close());
  return `http://127.0.0.1:${await listen(server)}`;
}

test("the library's master drives it by base and horizon, with actions, and the flight replays", async (t) => {
  const site = await openSite(t);
  await site.master.start();
  const flight = join(site.folder, "flight");
  const cart = await site.start([`--flight=${flight}`]);
  assert.equal(site.heard.connection[0].connectionState, "ONLINE");
  assert.equal(site.heard.factsheet[0].physicalParameters.width, 0.6);

  /** @type {string[]} */
  const passed = [];
  const handlers = { onNodeTraversed: (/** @type {any} */ node) => passed.push(node.nodeId) };
  assert.deepEqual(await site.assign(orderThrough("1", ["a", "b", "c", "d"], { released: 2 }), handlers), { error: undefined, isCancelled: false, isActive: true });
  assert.ok(site.heard.state.some((state) => state.newBaseRequest));
  assert.ok(Math.max(...cart.track.map(([x]) => x)) < 4.06);
  const update = orderThrough("1", ["b", "c", "d"], { orderUpdateId: 1, from: 2 });
  update.nodes[2].actions = [action("pick", { lhd: "fork", height: 0.4 }), action("drop")];
  assert.deepEqual(await site.assign(update, handlers), { error: undefined, isCancelled: false, isActive: false });
  assert.deepEqual(passed, ["a", "b", "c", "d"]);
  assert.deepEqual(cart.done.map((one) => [one.name, Math.round(one.x), one.with]), [["pick", 12, { height: 0.4, lhd: "fork" }], ["drop", 12, undefined]]);
  assert.ok(Math.abs(site.heard.state.at(-1).agvPosition.x - cart.x) < 0.05);
  assert.ok(site.heard.visualization.some(({ velocity }) => velocity.vx > 0.5));

  assert.equal((await site.assign(orderThrough("2", ["d", "moon"]))).error.errorType, "noRouteError");
  assert.equal(await site.initiate(action("cancelOrder")), "noOrderToCancel");
  assert.equal(await site.initiate(action("startPause")), "FINISHED");
  const back = site.assign(orderThrough("3", ["d", "a"]));
  await site.stateWith((state) => state.orderId === "3" && state.paused && state.errors.length === 0);
  assert.equal(await site.initiate(action("stopPause")), "FINISHED");
  await until("the way back", () => cart.x < 11.5);
  assert.equal(await site.initiate(action("cancelOrder")), "FINISHED");
  assert.equal((await back).error, undefined);
  const { x, theta } = site.heard.state.at(-1).agvPosition;
  assert.equal(await site.initiate(action("initPosition", { x, y: 0, theta, mapId: "site", lastNodeId: "c" })), "FINISHED");
  assert.equal(await site.initiate(action("startCharging")), "instantActionError");
  assert.equal(await site.initiate(action("stateRequest")), "FINISHED");
  assert.equal(await site.initiate(action("factsheetRequest")), "FINISHED");
  await until("the factsheet", () => site.heard.factsheet.length === 2);

  assert.equal(await cart.end(), 0, cart.said);
  await until("its goodbye", () => site.heard.connection.at(-1).connectionState === "OFFLINE");
  const numbers = site.heard.state.map(({ headerId }) => headerId);
  assert.deepEqual(numbers, numbers.map((_, i) => numbers[0] + i));
  await site.broker.kill();
  assert.match(spawnSync(program, ["replay", flight], { encoding: "utf8" }).stderr, /all \d+ commands are as recorded/);
});

test("an order may be made of the exported layout alone, in a frame of the site's own", async (t) => {
  const site = await openSite(t);
  const frame = ["--set=fleet.origin.x=100", "--set=fleet.origin.yaw=1.5708", "--set=fleet.map_id=hall"];
  const file = join(site.folder, "hall.lif");
  execFileSync(program, ["map", "paint", site.map, "c", "d", "--one-way"]);
  execFileSync(program, ["map", "export", site.map, file, ...frame]);
  const [layout] = JSON.parse(readFileSync(file, "utf8")).layouts;
  assert.deepEqual(layout.edges.map((/** @type {any} */ edge) => edge.startNodeId + edge.endNodeId), ["ab", "ba", "bc", "cb", "cd"]);
  assert.deepEqual(layout.stations.map((/** @type {any} */ station) => station.stationId), ["a", "b", "c", "d"]);

  const cart = await site.start(frame);
  const order = orderThrough("1", ["a", "b", "c"]);
  for (const node of order.nodes) {
    const { nodePosition, mapId } = layout.nodes.find((/** @type {any} */ one) => one.nodeId === node.nodeId);
    node.nodePosition = { ...nodePosition, mapId };
  }
  for (const edge of order.edges) {
    const { edgeId, vehicleTypeEdgeProperties: [{ trajectory, rotationAllowed }] } =
      layout.edges.find((/** @type {any} */ one) => one.startNodeId === edge.startNodeId && one.endNodeId === edge.endNodeId);
    Object.assign(edge, { edgeId, trajectory, rotationAllowed, maxSpeed: 0.8, corridor: { leftWidth: 1, rightWidth: 0.5, corridorRefPoint: "CONTOUR" } });
  }
  site.send("order", order);
  const { agvPosition, version } = await site.stateWith(hasEnded("1"));
  assert.equal(version, "2.1.0");
  assert.ok(Math.hypot(agvPosition.x - 100, agvPosition.y - 8) < 0.08, JSON.stringify(agvPosition));
  assert.ok(Math.abs(Math.max(...cart.track.map(([, speed]) => speed)) - 0.8) < 0.06);
});

test("maps are verified, switched at rest, kept through a restart, and replayed", async (t) => {
  const site = await openSite(t);
  const next = join(site.folder, "next.retrace");
  copyFileSync(TAUGHT, next);
  execFileSync(program, ["map", "rename", next, "c", "press"]);
  const whole = readFileSync(next);
  const damaged = Buffer.from(whole).fill(7, whole.length - 9000, whole.length - 3000);
  const server = await mapServer(t, { whole, cut: whole, damaged, text: Buffer.from("hello") });
  const flight = join(site.folder, "flight");
  const cart = await site.start([`--flight=${flight}`]);
  const second = { mapId: "site", mapVersion: "2" };
  const download = async (/** @type {string} */ mapDownloadLink, more = {}) =>
    (await site.act(action("downloadMap", { ...second, mapDownloadLink, ...more }))).resultDescription ?? "done";
  const maps = () => site.heard.state.at(-1).maps.map((/** @type {any} */ map) => `${map.mapVersion} ${map.mapStatus}`);

  assert.match(await download(`${server}/missing`), /404/);
  assert.match(await download(`${server}/cut`), /download has failed/);
  assert.match(await download(`${server}/text`), /no Retrace map/);
  assert.match(await download(`${server}/damaged`), /damaged|malformed/);
  assert.match(await download(`${server}/whole`, { mapHash: "0".repeat(64) }), /hash/);
  assert.match(await download(`file://${next}`), /must be http/);
  assert.equal((await site.act(action("enableMap", second))).actionStatus, "FAILED");
  assert.deepEqual(maps(), ["0 ENABLED"]);
  assert.deepEqual(readdirSync(`${site.map}.maps`), []);
  assert.equal(await download(`${server}/whole?token=hunter2`, { mapHash: createHash("sha256").update(whole).digest("hex") }), "done");
  assert.match(await download(`${server}/whole`), /already/);
  assert.deepEqual(maps(), ["0 ENABLED", "2 DISABLED"]);

  site.send("order", orderThrough("1", ["a", "b"]));
  assert.equal((await site.act(action("enableMap", second))).actionStatus, "FINISHED");
  assert.ok(site.heard.state.every((state) => !state.driving || state.maps[0].mapStatus === "ENABLED"));
  await site.stateWith((state) => state.agvPosition.positionInitialized && state.lastNodeId === "b");
  site.send("order", orderThrough("2", ["b", "press"]));
  await site.stateWith(hasEnded("2"));
  assert.match((await site.act(action("deleteMap", second))).resultDescription, /in use/);
  assert.equal((await site.act(action("deleteMap", { ...second, mapVersion: "0" }))).actionStatus, "FINISHED");
  assert.equal(await cart.end(), 0, cart.said);
  assert.match(spawnSync(program, ["replay", flight], { encoding: "utf8" }).stderr, /all \d+ commands are as recorded/);
  assert.doesNotMatch(cart.said + JSON.stringify(site.heard) + textIn(flight), /hunter2/);

  await site.start([], 8);
  assert.deepEqual(maps(), ["2 ENABLED"]);
  assert.equal(site.heard.state.at(-1).lastNodeId, "press");
});

test("the console says who commands, stops the robot for the fleet too, and follows a new map", async (t) => {
  const site = await openSite(t);
  const scenario = fileURLToPath(new URL("../../../examples/fleet/site.yaml", import.meta.url));
  const map = join(site.folder, "yard.retrace");
  const robot = await serve(program, [scenario, "--taught", "--start=store", "--pace=10", "--port=0", `--map=${map}`, `--fleet=${site.broker.url}`, ...NAMED]);
  t.after(() => robot.end());
  await site.stateWith((state) => state.lastNodeId === "store");
  await robot.api("stop", {});
  site.send("order", orderThrough("1", ["store", "door"]));
  await site.stateWith((state) => state.orderId === "1" && state.safetyState.eStop === "MANUAL" && !state.driving);
  const { fleet, by_hand } = await robot.api("state");
  assert.deepEqual([fleet.commander, fleet.connected, fleet.order.to, by_hand], ["master", true, "door", false]);
  await robot.api("release", {});
  await site.stateWith(hasEnded("1"));

  await robot.api("goals", { do: "wait", seconds: 1000 });
  site.send("order", orderThrough("2", ["door"]));
  assert.equal((await site.stateWith(hasError("orderError", /operator/))).operatingMode, "MANUAL");
  await robot.api("goals", { do: "cancel" });

  const server = await mapServer(t, { hall: readFileSync(TAUGHT) });
  const hall = { mapId: "hall", mapVersion: "1" };
  await site.act(action("downloadMap", { ...hall, mapDownloadLink: `${server}/hall` }));
  assert.equal((await site.act(action("enableMap", hall))).actionStatus, "FINISHED");
  assert.equal((await robot.api("setup")).map, "hall, version 1");
  assert.match(JSON.stringify((await robot.api("network")).places), /"d"/);
  await site.stateWith((state) => state.agvPosition.mapId === "hall" && !state.agvPosition.positionInitialized);
});

// An operator's first hour, in headless Chromium. The argument is the built program; a second one
// is a folder for screenshots.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

import { LAPTOP, launch, Operator, serve, TABLET, until } from "./operator.mjs";

const [program, pictures] = process.argv.slice(2);
const browser = await launch();
after(() => browser.close());

/**
 * @param {import("node:test").TestContext} t
 * @param {string[]} words
 * @param {Record<string, string>} [variables]
 */
async function open(t, words, variables) {
  const server = await serve(program, ["--port=0", ...words], variables);
  const operator = new Operator(await browser.newPage());
  t.after(async () => {
    await operator.page.close();
    await server.end();
    assert.deepEqual(operator.faults, []);
  });
  await operator.page.setViewport(LAPTOP);
  await operator.page.goto(server.address);
  await operator.page.waitForSelector("body[data-link=live]");
  return { server, operator, page: operator.page };
}

/**
 * @param {Operator} operator
 * @param {string} name
 */
async function photograph({ page }, name) {
  if (pictures) await page.screenshot({ path: join(pictures, `${name}.png`) });
}

/**
 * Drives through points of the world with the arrow keys, turning on the spot where it must.
 * @param {Awaited<ReturnType<typeof open>>} console
 * @param {number[][]} points
 */
async function steer({ server, page }, points) {
  /** @param {import("puppeteer-core").KeyInput} key @param {boolean} isDown */
  const hold = (key, isDown) => page.keyboard[isDown ? "down" : "up"](key);
  for (const [toX, toY] of points) {
    await until(`the robot at ${toX}, ${toY}`, async () => {
      const { simulator, speed } = await server.api("state");
      const [x, y, yaw] = simulator.pose;
      const bearing = Math.atan2(toY - y, toX - x) - yaw;
      const turn = Math.atan2(Math.sin(bearing), Math.cos(bearing));
      const gap = Math.hypot(toX - x, toY - y);
      const isThere = gap < 0.3 + 0.3 * speed;
      await hold("ArrowUp", !isThere && Math.abs(turn) < 0.5 && speed < gap);
      await hold("ArrowLeft", !isThere && turn > 0.15);
      await hold("ArrowRight", !isThere && turn < -0.15);
      return isThere;
    });
  }
}

test("teach, branch, merge, send, drop an obstacle and stop", async (t) => {
  const console = await open(t, ["--set=network.join_distance=0.8"]);
  const { server, operator, page } = console;
  await operator.sees("#reason", /The map is empty/);

  await operator.press("#teach-start");
  await operator.sees("#state", /Teaching/);
  await steer(console, [[12, 0]]);
  await operator.press("#teach-finish");
  await operator.sees("#quality", /Good/);
  const name = "<img src=x onerror=alert(1)>";
  await operator.press("[data-tool=places]");
  await page.type("#place-name", name);
  await operator.press("#place-save");
  await operator.sees("#places span", /^<img src=x/);
  assert.equal(await page.$("#places img"), null);

  await operator.press("[data-tool=teach]");
  await operator.press("#teach-start");
  await operator.sees("#quality", /Mapping/);
  await steer(console, [[11, 2.5], [6, 2.5], [3, 0]]);
  await operator.press("#merge-start");
  await operator.sees("#match", /Matched/);
  await photograph(operator, "merge");
  await operator.press("#merge-confirm");
  await until("the merge", async () => (await server.api("network")).junctions.length === 2);

  await operator.press("[data-tool=obstacles]");
  await operator.tap([8, 0]);
  const [dropped] = await until("the obstacle", async () => {
    const { obstacles } = (await server.api("state")).simulator;
    return obstacles.length > 0 ? obstacles : undefined;
  });
  assert.ok(Math.hypot(dropped.at[0] - 8, dropped.at[1]) < 0.2);

  await operator.press("[data-tool=repeat]");
  const place = (await server.api("network")).places.find((/** @type {any} */ each) => each.name === name);
  await operator.tap([5.5, 0]);
  await operator.tap(place.at);
  await operator.sees("#waypoints li:nth-child(2) span", /^<img/);
  await operator.sees("#preview", /^[\d.]+ m, about \d+ s$/);
  await operator.press("#repeat-go");
  let swerve = 0;
  await until("the arrival", async () => {
    const { state, simulator } = await server.api("state");
    if (Math.abs(simulator.pose[0] - 8) < 0.5) swerve = Math.abs(simulator.pose[1]);
    return state === "arrived";
  });
  const { simulator } = await server.api("state");
  assert.ok(swerve > 0.8 && swerve < 1.6, `it passed ${swerve} m aside`);
  assert.ok(Math.hypot(simulator.pose[0] - place.at[0], simulator.pose[1] - place.at[1]) < 0.3);
  assert.equal(simulator.collisions, 0);

  await operator.tap([1, 0]);
  await operator.press("#repeat-go");
  await until("speed", async () => (await server.api("state")).speed > 0.3);
  await operator.press("#stop");
  await operator.sees("#reason", /emergency stop/);
  await operator.sees("#speed", /^0.00$/);
  await operator.press("#goals button");
  await operator.sees("#goals li", /Cancelled/);
  await operator.press("#release");
  await operator.sees("#state", /Ready/);
});

test("a corridor is painted, an obstacle dragged, and the robot told where it is", async (t) => {
  const { server, operator, page } = await open(t, ["--taught"]);
  await operator.sees("#quality", /Good/);
  await operator.press("[data-tool=corridor]");
  await operator.tap([22, 20]);
  await operator.tap([16, 20]);
  await page.type("#corridor-left", "1");
  await page.type("#corridor-right", "1.5");
  await page.type("#corridor-speed", "0.6");
  await operator.press("#corridor-apply");
  const way = await until("the paint", async () => (await server.api("network")).ways.find((/** @type {any} */ each) => each.speed));
  assert.deepEqual([way.left, way.right, way.speed], [1, 1.5, 0.6]);

  await operator.press("[data-tool=locate]");
  await operator.tap([0.5, 0]);
  await until("the hint", async () => (await server.api("state")).ended.at(-1).goal.do === "here");

  const obstacles = async () => (await server.api("state")).simulator.obstacles;
  await operator.press("[data-tool=obstacles]");
  await operator.tap([20, 3]);
  await until("the obstacle", async () => (await obstacles()).length === 1);
  await until("the drag", async () => {
    await page.mouse.move(...(await operator.pixelOf((await obstacles())[0].at)));
    await page.mouse.down();
    await page.mouse.move(...(await operator.pixelOf([8, 0.2])), { steps: 5 });
    await page.mouse.up();
    await new Promise((done) => setTimeout(done, 300));
    return (await obstacles())[0].at[0] < 9;
  });
  await operator.press("#fit");
  await operator.press("[data-tool=repeat]");
  await server.api("goals", { do: "repeat", to: ["Workshop", "Gate"] });
  await server.api("goals", { do: "repeat", to: ["Dock"] });
  await until("a detour", async () => (await server.api("state")).simulator.pose[0] > 5);
  await photograph(operator, "laptop");
  await page.setViewport(TABLET);
  await operator.sees("#quality", /Good/);
  await until("the network", () => page.$("[data-tool=repeat][aria-pressed=true]"));
  await operator.sees("#goals p", /to go/);
  await photograph(operator, "tablet");
  assert.ok(await page.$eval("#stop", (stop) => stop.getBoundingClientRect().right <= innerWidth));

  await operator.press("[data-tool=obstacles]");
  await operator.tap((await obstacles())[0].at);
  await until("its removal", async () => (await obstacles()).length === 0);
});

test("each sensor's health is shown, with the reason for any trouble", async (t) => {
  const scenario = fileURLToPath(new URL("muddy.yaml", import.meta.url));
  const { operator } = await open(t, [scenario, "--taught"]);
  await operator.sees("#sensors [data-health=degraded]", /^Lidar degraded: [\d.]+ % of its echoes are false/);
  await operator.sees("#sensors [data-health=failed]", /^Rear failed: it sees nothing/);
  await operator.sees("#sensors [data-health=good]", /^Wheels$/);
  await photograph(operator, "sensors");
});

test("among like bays the page marks the candidates, takes a hint, and grades the teach", async (t) => {
  const scenario = fileURLToPath(new URL("bays.yaml", import.meta.url));
  const { server, operator } = await open(t, [scenario, "--taught"]);
  await operator.sees("#reason", /places on the map look like this one/);
  assert.ok((await server.api("state")).candidates.length > 1);
  await operator.press("[data-tool=teach]");
  await operator.sees("#grade", /weak stretches/);
  await operator.sees("#advice", /^Alike, \d+ m/);
  await photograph(operator, "candidates");

  await operator.press("[data-tool=locate]");
  await operator.tap([9.3, 0]);
  await operator.sees("#goals [data-stage=done]", /Find the robot/);
  const { pose, candidates } = await server.api("state");
  assert.ok(Math.abs(pose[0] - 9.3) < 0.1 && candidates.length === 0);
});

test("the page says when it is stale, and reconnects with its token", async (t) => {
  const variables = { RETRACE_TOKEN: "a-token-for-this-test" };
  const { server, operator, page } = await open(t, [], variables);
  assert.equal(new URL(page.url()).hash, "");
  assert.match((await server.api("state")).error, /token/);
  assert.equal(await server.end(), 0);
  await operator.sees("#stale", /No connection/);
  await operator.sees("#state", /Not connected/);
  const again = await serve(program, [`--port=${new URL(server.address).port}`], variables);
  t.after(() => again.end());
  await page.waitForSelector("body[data-link=live]");
  await operator.sees("#state", /Ready/);
});

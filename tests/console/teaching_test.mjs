// Teaching, merging and discarding, in a browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { until } from "./operator.mjs";
import { inEveryWay, scenario, visit } from "./visit.mjs";

/**
 * Drives through points of the world with the arrow keys, turning on the spot where it must.
 * @param {import("./visit.mjs").Visit} visit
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

test("teach, branch, merge across a reload, and send the robot round an obstacle", async (t) => {
  const here = await visit(t, ["--set=network.join_distance=0.8"]);
  const { server, operator, page, state } = here;
  await operator.sees("#reason", /The map is empty/);
  await operator.sees("#unsaved", /not saved/);

  await operator.open("teach");
  await operator.press("#teach-start");
  await operator.sees("#state", /Teaching/);
  await steer(here, [[12, 0]]);
  // The robot rolls on, and must still be on the taught way when the place is named.
  await until("rest", async () => (await state()).speed === 0);
  await sleep(1000);
  await operator.press("#teach-finish");
  await operator.sees("#quality", /Good/);
  const name = "<img src=x onerror=alert(1)>";
  await operator.open("places");
  await operator.type("#place-name", name);
  await operator.press("#place-save");
  await operator.sees("#places span", /^<img src=x/);
  assert.equal(await page.$("#places img"), null);
  const named = (await state()).simulator.pose;

  await operator.open("teach");
  await operator.press("#teach-start");
  await operator.sees("#quality", /Mapping/);
  await steer(here, [[11, 2.5], [6, 2.5], [3, 0]]);
  await operator.press("#merge-start");
  await operator.sees("#match", /Matched/);
  await operator.press("#merge-cancel");
  await until("the end of the search", async () => (await state()).merge === null);
  assert.equal((await state()).state, "teaching");
  await operator.press("#merge-start");
  await operator.sees("#match", /Matched/);
  await page.reload();
  await operator.sees("#match", /Matched/);
  await page.goBack();
  await operator.open("now");
  await operator.goOn(/Go on with the teach/);
  await operator.sees("#match", /Matched/);
  await here.inspect("merge");
  await operator.press("#merge-confirm");
  await until("the merge", async () => (await server.api("network")).junctions.length === 2);

  await operator.press("#fit");
  await operator.press("#obstacles");
  await operator.tap([8, 0]);
  const dropped = await until("the obstacle", async () => (await state()).simulator.obstacles[0]);
  assert.ok(Math.hypot(dropped.at[0] - 8, dropped.at[1]) < 0.2);

  await operator.open("repeat");
  const place = (await server.api("network")).places.find((/** @type {any} */ each) => each.name === name);
  await operator.tap([5.5, 0]);
  await operator.tap(place.at);
  await operator.sees("#waypoints li:nth-child(2) span", /^<img/);
  await operator.sees("#preview", /^[\d.]+ m, about \d+ s$/);
  await operator.press("#repeat-go");
  let swerve = 0;
  await until("the arrival", async () => {
    const now = await state();
    if (Math.abs(now.simulator.pose[0] - 8) < 0.5) swerve = Math.abs(now.simulator.pose[1]);
    return now.state === "arrived";
  });
  const { simulator } = await state();
  assert.ok(swerve > 0.8 && swerve < 1.6, `it passed ${swerve} m aside`);
  assert.ok(Math.hypot(simulator.pose[0] - named[0], simulator.pose[1] - named[1]) < 0.1);
  assert.equal(simulator.collisions, 0);
});

inEveryWay("a first run checks the robot, calibrates it, and discards a bad teach", [], async (here) => {
  const { server, operator, state } = here;
  await here.inspect("first-run");
  await operator.goOn(/Check and calibrate/);
  await operator.sees("#sensors", /Lidar good.*Timing not measured/);
  await server.api("simulator/pace", { pace: 20 });
  await operator.press("#calibrate");
  await operator.sees("#question", /free space/);
  await operator.press("#yes");
  await operator.sees("#sensors", /Timing measured/);
  await until("the end of the pattern", async () => (await state()).ended[0]?.stage === "done");
  await operator.sees("#learned", /±/);
  await server.api("simulator/pace", { pace: 1 });

  await operator.open("now");
  await operator.goOn(/Teach a way/);
  await operator.press("#teach-start", 2);
  await operator.sees("#state", /Teaching/);
  assert.equal((await state()).queue.length, 1);
  await here.driveUntil(async () => (await server.api("network")).ways.length > 2);
  await here.inspect("teaching");
  await operator.press("#teach-discard");
  await operator.sees("#question", /Discard this teach/);
  await operator.press("#yes");
  await until("the discard", async () => (await state()).queue.length === 0);
  assert.ok((await server.api("network")).ways.every((/** @type {any} */ way) => way.removed));
});

inEveryWay("among like bays the page grades the teach, and lists the rivals", [scenario("bays"), "--taught"], async (here) => {
  const { operator, state } = here;
  await operator.sees("#reason", /places on the map look like this one/);
  await operator.open("teach");
  await operator.sees("#grade", /weak stretches/);
  await operator.sees("#advice", /^Alike, \d+ m/);
  await here.inspect("grade");

  await operator.open("now");
  await operator.goOn(/Say where the robot is/);
  await operator.sees("#rivals", /It is here/);
  await here.inspect("rivals");
  const right = await until("the true place among them", async () =>
    (await state()).candidates.findIndex((/** @type {number[]} */ [x, , yaw]) => Math.abs(x - 9.3) < 0.5 && Math.abs(yaw) < 1) + 1);
  await operator.press(`#rivals li:nth-child(${right}) button`);
  await operator.sees("#locate-answer", /^Yes/);
  const { pose, candidates } = await state();
  assert.ok(Math.abs(pose[0] - 9.3) < 0.1 && candidates.length === 0);
});

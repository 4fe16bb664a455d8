// A site's work, in a browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { until } from "./operator.mjs";
import { inEveryWay, scenario, SITE, visit } from "./visit.mjs";

inEveryWay("a preview follows the robot and the map, and Go sends what is shown", SITE, async (here) => {
  const { server, operator, state } = here;
  await operator.sees("#battery", /80 %/);
  await here.inspect("now");
  await operator.goOn(/Send the robot/);
  if (operator.means === "keyboard") {
    await operator.choose("#repeat-place", "Shed");
  } else {
    const [x, y] = await operator.pixelOf([11.5, 0]);
    await operator.tapPixel([x + 12, y - 26]);
  }
  await operator.sees("#waypoints", /Shed/);
  await operator.sees("#preview", /^1[12] m/);
  await here.inspect("send");
  await server.api("simulator/pace", { pace: 4 });
  await server.api("goals", { do: "repeat", to: "Door" });
  await operator.sees("#reason", /At rest at Door/);
  await operator.sees("#preview", /^7\.\d m/);
  await server.api("goals", { do: "close", through: ["Hall", "Shed"] });
  await operator.sees("#preview", /No open taught way/);
  await server.api("goals", { do: "undo" });
  await operator.sees("#preview", /^7\.\d m/);

  await operator.press("#by-hand");
  await here.driveUntil(async () => (await state()).simulator.pose[0] > 4.6);
  await operator.sees("#state", /Ready/);
  await operator.choose("#repeat-place", "Door");
  await operator.type("#laps", "3");
  await operator.press("#repeat-go");
  await operator.sees("#goals", /Drive to Shed, Door, 3 laps.*to go/);
  await here.inspect("goals");
});

inEveryWay("places and rules are edited, and edits undone", SITE, async (here) => {
  const { server, operator } = here;
  const rules = async () => (await server.api("network")).rules;
  const xOf = async (/** @type {string} */ name) => (await server.api("network")).places.find((/** @type {any} */ each) => each.name === name)?.at[0];
  const chooseStretch = async () => {
    for (const place of ["Door", "Hall"]) await operator.choose("#ways-place", place);
  };
  await operator.open("places");
  await operator.type("#place-name", "Shed");
  await operator.press("#place-save");
  await operator.sees("#question", /called Shed already/);
  await here.inspect("places");
  await operator.press("#no");
  assert.ok((await xOf("Shed")) > 11);
  await operator.press("[aria-label='Rename: Shed']");
  await operator.type("#place-name", "Barn");
  await operator.press("#place-save");
  await operator.sees("#places", /Barn/);

  await operator.open("ways");
  await chooseStretch();
  await operator.type("#rule-left", "1");
  await operator.type("#rule-right", "1.5");
  await operator.choose("#rule-no_turning", "on");
  await here.inspect("rule");
  await operator.press("#rule-apply");
  await operator.sees("#rules", /1 m left/);
  await operator.press("#rules button");
  await operator.type("#rule-speed", "0.6");
  await operator.press("#rule-apply");
  await operator.sees("#rules", /0.6 m\/s/);
  const painted = (await rules()).map((/** @type {any} */ rule) => [rule.left, rule.right, rule.speed, rule.no_turning]);
  assert.deepEqual(painted, [[1, 1.5, 0.6, true]]);

  await chooseStretch();
  await operator.press("#way-close");
  await operator.sees("#rules", /Closed/);
  await here.inspect("ways");
  await chooseStretch();
  await operator.press("#way-remove");
  await operator.press("#yes");
  const isRemoved = async () => (await server.api("network")).ways.some((/** @type {any} */ way) => way.removed);
  await until("the removal", isRemoved);
  await operator.press("#undo");
  await operator.press("#yes");
  await until("the undoing", async () => !(await isRemoved()));
});

inEveryWay("a route is made, scheduled and run through a gate, and the history shows its stop", SITE, async (here) => {
  const { server, operator } = here;
  await server.api("goals", { do: "paint", through: ["Door", "Hall"], gate: "north door", tags: ["horn"] });
  await operator.open("routes");
  await operator.press("#route-new");
  await operator.type("#route-name", "Delivery");
  await operator.choose("#route-place", "Shed");
  await operator.choose("#step-kind", "ask");
  await operator.type("#step-value", "unload");
  await operator.press("#step-add");
  await operator.sees("#steps", /Shed.*Ask for unload/);
  await here.inspect("route");
  await operator.press("#route-save");
  await operator.press("[aria-label='Schedule: Delivery']");
  const later = new Date(Date.now() + 6 * 3600_000).toTimeString().slice(0, 5);
  await operator.type("#schedule-every", "1440");
  await operator.type("#schedule-from", later);
  await here.inspect("schedule");
  await operator.press("#schedule-save");
  await operator.sees("#schedules", /Delivery every 1440 min/);
  await here.inspect("routes");
  await operator.press("#schedules button");
  await operator.sees("#schedules", /^$/);

  await server.api("simulator/pace", { pace: 4 });
  await operator.press("[aria-label='Run: Delivery']");
  await until("the gate", async () => (await server.api("history")).events.some((/** @type {any} */ event) => event.kind === "stop"));
  await here.inspect("gate");
  await operator.press("#stop");
  await operator.sees("#state", /Stopped/);
  await operator.press("#release");
  await operator.goOn(/Grant the gate north door/);
  await operator.goOn(/Say that unload is done/);
  await operator.press("#yes");
  await operator.sees("#goals [data-stage=done]", /Route Delivery/);

  await operator.open("history");
  await operator.sees("#events", /emergency stop is engaged/);
  await operator.choose("#history-kind", "stop");
  await operator.sees("#events", /^Stopped: waiting for the gate north door.*before Door/);
  await operator.press("#events li:first-child button");
  await here.inspect("history");
});

inEveryWay("each sensor's health is shown, with the reason for any trouble", [scenario("muddy"), "--taught"], async (here) => {
  const { operator } = here;
  await operator.goOn(/Check the robot/);
  await operator.sees("#sensors [data-health=degraded]", /^Lidar degraded: [\d.]+ % of its echoes are false/m);
  await operator.sees("#sensors [data-health=failed]", /^Rear failed: it sees nothing/);
  await operator.sees("#sensors [data-health=good]", /^Wheels good/);
  await here.inspect("robot");
});

test("a wrong hint is answered", async (t) => {
  const { operator } = await visit(t, ["--taught"]);
  await operator.sees("#quality", /Good/);
  await operator.open("locate");
  await operator.tap([20, 20]);
  await operator.sees("#locate-answer[data-tone=warn]", /./);
  await operator.tap([0.5, 0]);
  await operator.sees("#locate-answer", /^Yes/);
});

test("an obstacle is dragged into the way", async (t) => {
  const here = await visit(t, ["--taught"]);
  const { server, operator, page, state } = here;
  await operator.sees("#quality", /Good/);
  const obstacles = async () => (await state()).simulator.obstacles;
  await operator.press("#obstacles");
  await operator.tap([20, 3]);
  await until("the obstacle", async () => (await obstacles()).length === 1);
  await until("the drag", async () => {
    // A drag before the page knows of the obstacle moves the map.
    await operator.press("#fit");
    await sleep(500);
    await page.mouse.move(...(await operator.pixelOf((await obstacles())[0].at)));
    await page.mouse.down();
    await page.mouse.move(...(await operator.pixelOf([8, 0.2])), { steps: 5 });
    await page.mouse.up();
    await sleep(300);
    return (await obstacles())[0].at[0] < 9;
  });
  await operator.open("now");
  await server.api("goals", { do: "repeat", to: ["Workshop", "Gate"] });
  await server.api("goals", { do: "repeat", to: ["Dock"] });
  await until("a detour", async () => (await state()).simulator.pose[0] > 5);
  await here.inspect("detour");

  await operator.press("#obstacles");
  await operator.tap((await obstacles())[0].at);
  await until("its removal", async () => (await obstacles()).length === 0);
});

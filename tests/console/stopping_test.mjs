// STOP, bad connections, restarts and tokens, in a browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { until } from "./operator.mjs";
import { inEveryWay, SITE, visit } from "./visit.mjs";

inEveryWay("STOP works with the pad open, and while typing", SITE, async (here) => {
  const { server, operator, page, state } = here;
  await operator.press("#by-hand");
  await here.driveUntil(async () => (await state()).speed > 0.2);
  await here.inspect("pad");
  await operator.press("#stop");
  await operator.sees("#state", /Stopped/);
  await here.inspect("stopped");
  await operator.press("#release");
  await operator.sees("#state", /Ready/);

  await server.api("goals", { do: "repeat", to: "Shed" });
  await operator.open("places");
  await operator.type("#place-name", "North gate");
  await operator.sees("#stop-key", /Esc/);
  assert.equal((await state()).stop.console, false);
  await page.keyboard.press("Escape");
  await operator.sees("#state", /Stopped/);
  await operator.press("#release");
  await operator.sees("#state", /Driving|Arrived/);

  await operator.open("repeat");
  await operator.type("#laps", "2 ");
  await operator.sees("#state", /Stopped/);
});

inEveryWay("a stop and the goals outlast a kill, and the map lies where it did", [...SITE, "--map=MAP"], async (here) => {
  const { server, operator, state } = here;
  await server.api("goals", { do: "repeat", to: "Shed" });
  await server.api("goals", { do: "repeat", to: "Door" });
  await until("some way", async () => (await state()).simulator.pose[0] > 1);
  await operator.press("#stop");
  await operator.sees("#state", /Stopped/);
  await sleep(2500);
  const before = await state();
  await here.restart("SIGKILL");
  await operator.sees("#stopped", /restarted. STOP was engaged before that, and still is/);
  await operator.sees("#goals", /Drive to Shed.*Drive to Door/);
  await here.inspect("restarted");
  const { simulator, pose } = await until("its place", async () => ((await state()).pose ? state() : undefined));
  assert.ok(Math.abs(simulator.pose[0] - before.simulator.pose[0]) < 0.5);
  assert.ok(Math.abs(simulator.map_pose[0] + pose[0] - simulator.pose[0]) < 0.1);

  await operator.goOn(/Release/);
  await operator.sees("#state", /Paused/);
  await operator.goOn(/Resume/);
  await operator.sees("#state", /Driving/);
});

inEveryWay("orders that a hung line delivers late are refused, and a STOP gets through in the end", SITE, async (here) => {
  const { line, operator, state } = here;
  await operator.press("#stop");
  await operator.sees("#state", /Stopped/);
  line.hang();
  await operator.press("#release");
  await operator.sees("#stale", /No connection/);
  await here.inspect("no-connection");
  await sleep(2500);
  line.mend();
  await operator.sees("#toast", /late|old/);
  assert.equal((await state()).stop.console, true);

  await operator.sees("#state", /Stopped/);
  await operator.press("#release");
  await operator.open("repeat");
  await operator.choose("#repeat-place", "Shed");
  await operator.sees("#preview", /about/);
  line.hang();
  await operator.press("#repeat-go");
  await sleep(3500);
  line.mend();
  await sleep(500);
  assert.deepEqual((await state()).queue, []);

  line.drop();
  await operator.press("#stop");
  await operator.sees("#stopped", /has not got through/);
  line.mend();
  await operator.sees("#stopped", /Stopped from the console/);
});

inEveryWay("on a slow line a double press is one action", SITE, async ({ server, line, operator, state }) => {
  await server.api("stop", {});
  for (const to of ["Shed", "Door", "Hall"]) await server.api("goals", { do: "repeat", to });
  await operator.sees("#goals", /Shed.*Door.*Hall/);
  for (const [delay, left] of [[0, 2], [250, 1]]) {
    line.delay = delay;
    await operator.press("#goals li:first-child button", 2);
    await sleep(600 + 2 * delay);
    await until("the cancellation", async () => (await state()).queue.length <= left);
    assert.equal((await state()).queue.length, left);
  }
  line.delay = 0;
  await operator.open("places");
  await operator.press("#places li:first-child button:last-child", 2);
  await operator.sees("#places", /^(?!.*Dock)/);
  await sleep(600);
  assert.match(await operator.text("#places"), /Door.*Hall.*Shed/);
});

const TOKENS = { RETRACE_TOKEN: "a-token-for-this-test", RETRACE_WATCH_TOKEN: "a-token-that-only-watches" };

inEveryWay("a wrong token is called wrong, and a watcher can only stop", SITE, async (here) => {
  const { server, operator, page } = here;
  assert.equal(new URL(page.url()).hash, "");
  assert.match((await server.api("state")).error, /token/);
  await page.evaluate("localStorage.clear()");
  await page.reload();
  await operator.type("#token", "not-the-token");
  await operator.press("#login-go");
  await operator.sees("#login-problem", /token is wrong/);
  await here.inspect("token");
  await operator.type("#token", TOKENS.RETRACE_WATCH_TOKEN);
  await operator.press("#login-go");
  await operator.sees("#watching", /watch and stop/);
  await operator.press("#stop");
  await operator.sees("#state", /Stopped/);
  assert.equal(await operator.text("#release, #next, [data-tool=teach], #by-hand"), "");
  await here.inspect("watcher");
}, TOKENS);

test("the page reconnects with its token, and says what a restart has lost", async (t) => {
  const here = await visit(t, [], undefined, TOKENS);
  await here.restart("SIGINT");
  await here.operator.sees("#state", /Ready/);
  await here.operator.sees("#toast", /restarted. It keeps no state/);
});

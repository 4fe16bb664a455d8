import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { connect } from "mqtt";

import { Broker, orderThrough } from "../links/fleet/broker.mjs";
import { PHONE, until } from "./operator.mjs";
import { visit } from "./visit.mjs";

test("the page says who commands, and the operator can take the robot over", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fleet-"));
  const broker = await new Broker(folder).start();
  const master = connect(broker.url, { reconnectPeriod: 0 });
  t.after(async () => {
    master.end(true);
    await broker.kill();
    rmSync(folder, { recursive: true });
  });
  const scenario = fileURLToPath(new URL("../../examples/fleet/site.yaml", import.meta.url));
  const words = [scenario, "--taught", "--start=store", `--world=${folder}`, `--fleet=${broker.url}`, "--set=fleet.serial=1"];
  const { operator, state, inspect } = await visit(t, words, { name: "phone", viewport: PHONE, means: "touch" });
  await operator.sees("#fleet", /^The fleet commands this robot, and has no order for it\.[^.]*\.$/);
  await until("its place", async () => (await state()).pose);

  writeFileSync(join(folder, "other.robot"), "9 1\n10 1\n10 1.7\n9 1.7\n");
  await until("a neighbour", async () => (await state()).simulator.neighbours.length === 1);
  master.publish("uagv/v2/Retrace/1/order", JSON.stringify(orderThrough("17", ["store", "door", "press"], { released: 2 })));
  await operator.sees("#reason", /For the fleet, to press/);
  await operator.sees("#goals", /The fleet's order 17.*To press, released as far as door/);
  await inspect("fleet");

  await operator.press("#goals button");
  await operator.sees("#fleet", /Last error: the operator has cancelled the order/);
  assert.equal((await state()).fleet.order, undefined);
  await broker.kill();
  await operator.sees("#fleet", /broker cannot be reached/);
});

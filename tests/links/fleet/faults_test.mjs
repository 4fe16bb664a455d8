import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { action, Broker, orderThrough, until } from "./broker.mjs";
import { Cart } from "./cart.mjs";
import { hasEnded, hasError, NAMED, newFolder, openSite, program, textIn } from "./site.mjs";

test("without its broker it finishes its base and stops, comes back by itself, and keeps its order", async (t) => {
  const site = await openSite(t);
  const state = `--state=${join(site.folder, "state")}`;
  const cart = await site.start([state, "--set=fleet.state_period=0.3"]);
  const order = orderThrough("1", ["a", "b", "c", "d"], { released: 3 });
  order.nodes[1].actions = [action("pick")];
  site.send("order", order);
  await site.stateWith(({ orderId }) => orderId === "1");
  site.broker.freeze();
  await until("steps while the broker hangs", () => cart.x > 5);
  await site.broker.kill();
  await until("the end of the base", () => /release.*broker/.test(cart.answer.reason));
  assert.ok(Math.abs(cart.x - 8) < 0.06);
  await site.broker.start();
  const back = await site.stateWith(({ lastNodeId }) => lastNodeId === "c");
  assert.deepEqual(back.nodeStates, [{ nodeId: "d", sequenceId: 6, released: false }]);

  site.send("order", order);
  await cart.end("SIGKILL");
  await until("its will", () => site.heard.connection.at(-1).connectionState === "CONNECTIONBROKEN");
  const again = await site.start([state], 8);
  site.send("order", order);
  site.send("order", orderThrough("1", ["c", "d"], { orderUpdateId: 1, from: 4 }));
  await site.stateWith(({ orderUpdateId, paused }) => orderUpdateId === 1 && paused);
  await site.act(action("stopPause"));
  await site.stateWith(hasEnded("1"));
  assert.ok(Math.abs(again.x - 12) < 0.06);
  assert.equal(cart.done.length + again.done.length, 1);
});

test("stale, oversized and malformed messages get an error and change nothing", async (t) => {
  const site = await openSite(t);
  const order = orderThrough("1", ["a", "b"]);
  site.send("order", order, true);
  const cart = await site.start(["--set=fleet.max_age=60"]);
  await site.stateWith(hasError("validationError", /retained/));
  /** @type {[string, object | string, RegExp][]} */
  const bad = [
    ["order", "{oh no", /not JSON/],
    ["order", "[".repeat(100_000), /nested/],
    ["order", { ...order, padding: "x".repeat(3e6) }, /over 1000000 bytes/],
    ["order", { ...order, timestamp: "2020-01-01T00:00:00Z" }, /timestamp is \d+ s old/],
    ["order", { ...order, serialNumber: "8" }, /serialNumber must be 7/],
    ["order", { ...order, edges: [] }, /2 nodes cannot have 0 edges/],
    ["instantActions", { actions: [{ actionId: "1" }] }, /actions\[0\] lacks actionType/],
  ];
  for (const [topic, body, words] of bad) {
    site.send(topic, body);
    await site.stateWith(hasError("validationError", words));
  }
  for (let i = 0; i < 500; i++) site.send("order", `flood ${i}`);
  assert.equal((await site.act(action("startPause"))).actionStatus, "FINISHED");
  assert.ok(site.heard.state.every(({ orderId, errors }) => orderId === "" && errors.length <= 12));
  assert.ok(Math.abs(cart.x) < 0.001);

  cart.isSilent = true;
  await site.stateWith(hasError("robotSilent", /nothing comes/));
});

test("TLS is verified, and a password is in no log or recording", async (t) => {
  const folder = newFolder();
  const run = (/** @type {string} */ tool, /** @type {string} */ words) => execFileSync(tool, words.split(" "), { cwd: folder, stdio: "pipe" });
  const certify = (/** @type {string} */ name, more = "") =>
    run("openssl", `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.pem${more}`);
  certify("ca");
  certify("stranger");
  certify("robot", " -CA ca.pem -CAkey ca.key");
  certify("localhost", " -CA ca.pem -CAkey ca.key -addext subjectAltName=DNS:localhost");
  run("mosquitto_passwd", "-c -b users cart hunter2");
  writeFileSync(join(folder, "password"), "\uFEFFhunter2\r\n");
  const files = { cafile: "ca.pem", certfile: "localhost.pem", keyfile: "localhost.key", password_file: "users" };
  const broker = await new Broker(folder, [...Object.entries(files).map(([key, name]) => `${key} ${join(folder, name)}`), "require_certificate true"]).start();
  t.after(() => broker.kill());

  let tries = 0;
  const attempt = async (/** @type {string} */ host, /** @type {Record<string, string>} */ settings, password = "") => {
    const flight = join(folder, `flight-${++tries}`);
    const given = Object.entries({ certificate_file: "robot.pem", key_file: "robot.key", ...settings });
    const words = [`--map=${join(folder, "site.retrace")}`, `--flight=${flight}`, `--fleet=mqtts://${host}:${broker.port}`, ...NAMED, "--set=fleet.user=cart"];
    words.push(...given.map(([key, name]) => `--set=fleet.${key}=${join(folder, name)}`));
    const cart = new Cart(program, folder, words, { RETRACE_FLEET_PASSWORD: password }).run();
    await until("a word of the broker", () => /in the fleet|cannot be reached.*(?<!refused|address)\n/.test(cart.said) || cart.child.exitCode);
    if ((await cart.end()) === 0) assert.doesNotMatch(textIn(flight), /hunter2|PRIVATE KEY/);
    assert.doesNotMatch(cart.said, /hunter2/);
    return cart.said;
  };
  assert.match(await attempt("localhost", { ca_file: "ca.pem", password_file: "password" }), /in the fleet/);
  assert.match(await attempt("localhost", { ca_file: "ca.pem" }, "hunter2"), /in the fleet/);
  assert.match(await attempt("localhost", { ca_file: "ca.pem" }, "wrong"), /not authorised/);
  assert.match(await attempt("localhost", { ca_file: "stranger.pem" }, "hunter2"), /certificate verify failed/);
  assert.match(await attempt("localhost", {}, "hunter2"), /certificate verify failed/);
  assert.match(await attempt("127.0.0.1", { ca_file: "ca.pem" }, "hunter2"), /host name/);
  assert.match(await attempt("cart:hunter2@localhost", {}), /takes no user or password/);
});

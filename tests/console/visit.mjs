// One test's console, line and page. A test file's argument is the built program; a second one is a
// folder for screenshots.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

import { FlakyLine } from "./flaky_line.mjs";
import { checkScreen } from "./layout.mjs";
import { LAPTOP, launch, Operator, PHONE, PHONE_SIDEWAYS, serve, until } from "./operator.mjs";

const [program, pictures] = process.argv.slice(2);

/** @typedef {{name: string, viewport: import("puppeteer-core").Viewport, means: Operator["means"]}} Way */
/** @typedef {Awaited<ReturnType<typeof visit>>} Visit */

/** @type {Way} */
const BY_MOUSE = { name: "laptop", viewport: LAPTOP, means: "mouse" };
/** @type {Way[]} */
const WAYS = [
  { name: "laptop", viewport: LAPTOP, means: "keyboard" },
  { name: "phone", viewport: PHONE, means: "touch" },
  { name: "sideways", viewport: PHONE_SIDEWAYS, means: "touch" },
];

const browser = await launch();
after(() => browser.close());

export const scenario = (/** @type {string} */ name) => fileURLToPath(new URL(`${name}.yaml`, import.meta.url));
export const SITE = [scenario("site"), "--taught"];

/**
 * @param {import("node:test").TestContext} t
 * @param {string[]} words in which MAP stands for a new file
 * @param {Way} way
 * @param {Record<string, string>} variables
 */
export async function visit(t, words, way = BY_MOUSE, variables = {}) {
  const { name, viewport, means } = way;
  const folder = mkdtempSync(join(tmpdir(), "console-"));
  const given = words.map((word) => word.replace("MAP", join(folder, "site.retrace")));
  let running = await serve(program, ["--port=0", ...given], variables);
  const server = running;
  const line = new FlakyLine();
  const page = await browser.newPage();
  const operator = new Operator(page, means);
  t.after(async () => {
    await page.close();
    line.close();
    await running.end();
    rmSync(folder, { recursive: true });
    assert.deepEqual(operator.faults, []);
  });
  await page.setViewport(viewport);
  await page.goto(await line.open(server.address));
  await page.waitForSelector("body[data-link=live] #map[data-ready]");
  return {
    server,
    line,
    page,
    operator,
    state: () => server.api("state"),

    /** Checks the screen's layout and accessibility. */
    async inspect(/** @type {string} */ screen) {
      await checkScreen(page, screen);
      if (pictures) await page.screenshot({ path: join(pictures, `${name}-${screen}.png`) });
    },

    /** Holds the pad, or the arrow key, forwards. */
    async driveUntil(/** @type {() => Promise<unknown>} */ isDone) {
      await until("leave to drive", async () => (await server.api("state")).by_hand);
      const [x, y] = await operator.middleOf("#pad");
      await (means === "touch" ? page.touchscreen.touchStart(x, y - 45) : page.keyboard.down("ArrowUp"));
      await until("the end of the drive", isDone);
      await (means === "touch" ? page.touchscreen.touchEnd() : page.keyboard.up("ArrowUp"));
    },

    async restart(/** @type {NodeJS.Signals} */ signal) {
      await running.end(signal);
      await operator.sees("#state", /Not connected/);
      running = await serve(program, [`--port=${new URL(server.address).port}`, ...given.filter((word) => word !== "--taught")], variables);
      await page.waitForSelector("body[data-link=live]");
    },
  };
}

/**
 * A test on a laptop by keyboard, and on a phone both ways round by touch.
 * @param {string} title
 * @param {string[]} words
 * @param {(visit: Visit) => Promise<void>} body
 * @param {Record<string, string>} [variables]
 */
export function inEveryWay(title, words, body, variables) {
  for (const way of WAYS) test(`${title} (${way.name}, ${way.means})`, async (t) => body(await visit(t, words, way, variables)));
}

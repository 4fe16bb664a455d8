// A console of its own on loopback, and headless Chromium in front of it.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

import puppeteer from "puppeteer-core";

const PATIENCE = Number(process.env.PATIENCE ?? 120_000);

export const LAPTOP = { width: 1360, height: 800 };
export const PHONE = { width: 390, height: 720, hasTouch: true, isMobile: true };
export const PHONE_SIDEWAYS = { width: 780, height: 360, hasTouch: true, isMobile: true };
/** The page takes two presses closer than half a second for one. */
const PAUSE = 550;

// The browser resolves no name, so it reaches nothing but the console's numeric address.
export const launch = () =>
  puppeteer.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    pipe: true,
    args: ["--no-sandbox", "--disable-gpu", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });

/**
 * @template T
 * @param {string} what
 * @param {() => T | Promise<T>} condition
 * @returns {Promise<NonNullable<T>>}
 */
export async function until(what, condition) {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(20)) {
    const result = await condition();
    if (result) return result;
  }
  assert.fail(`timed out waiting for ${what}`);
}

/**
 * @param {string} program
 * @param {string[]} words
 * @param {Record<string, string>} [variables]
 */
export async function serve(program, words, variables = {}) {
  const child = spawn(program, ["serve", ...words], { env: { ...process.env, ...variables } });
  const ended = once(child, "close");
  let said = "";
  child.stderr.on("data", (data) => (said += data));
  await until("the address", () => said.includes("Ctrl-C") || child.exitCode !== null);
  const address = /http\S+/.exec(said)?.[0] ?? assert.fail(said);
  return {
    address,
    said,
    /** @returns {Promise<any>} */
    api: async (/** @type {string} */ path, /** @type {object | null} */ body = null) => {
      const headers = { "Content-Type": "application/json" };
      const init = body ? { method: "POST", headers, body: JSON.stringify(body) } : {};
      return (await fetch(new URL(`api/${path}`, address), init)).json();
    },
    end: async (/** @type {NodeJS.Signals} */ signal = "SIGINT") => {
      child.kill(signal);
      return (await ended)[0];
    },
  };
}

/** Works the page by one means alone: the mouse, a finger or the keyboard. */
export class Operator {
  /** @type {string[]} */
  faults = [];
  #last = { time: 0, x: 0, y: 0 };

  /**
   * @param {import("puppeteer-core").Page} page
   * @param {"mouse" | "touch" | "keyboard"} means
   */
  constructor(page, means = "mouse") {
    this.page = page;
    this.means = means;
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => this.faults.push(String(error)));
  }

  /**
   * The middle of a control, once it can be used and is scrolled into view.
   * @param {string} selector
   */
  middleOf(selector) {
    return until(selector, () => this.page.evaluate((selector) => {
      const control = [...document.querySelectorAll(selector)].find((each) => each.checkVisibility() && !each.matches(":disabled"));
      if (!control) return undefined;
      control.scrollIntoView({ block: "nearest" });
      const { x, y, width, height } = control.getBoundingClientRect();
      return /** @type {[number, number]} */ ([x + width / 2, y + height / 2]);
    }, selector));
  }

  /**
   * @param {string} selector
   * @param {number} times 2 for a double click
   */
  async press(selector, times = 1) {
    const isByKey = this.means === "keyboard";
    const [x, y] = await this.middleOf(selector);
    if (isByKey || Math.hypot(x - this.#last.x, y - this.#last.y) < 100) await sleep(Math.max(0, this.#last.time + PAUSE - Date.now()));
    if (isByKey) await this.#tabTo(selector);
    const at = await this.middleOf(selector);
    for (let i = 1; i <= times; i++) {
      if (i > 1) await sleep(150);
      await (isByKey ? this.page.keyboard.press("Enter") : this.tapPixel(at));
    }
    this.#last = { time: Date.now(), x: at[0], y: at[1] };
  }

  /** @param {string} screen */
  async open(screen) {
    if (screen === "ways" || screen === "routes") await this.open("places");
    if (screen === "locate") await this.open("robot");
    await this.press(`[data-tool=${screen}]`);
    await this.page.waitForSelector(`section[data-panel=${screen}]:not([hidden])`);
  }

  /**
   * Presses the first screen's one button, once it has that label.
   * @param {RegExp} label
   */
  async goOn(label) {
    await this.sees("#next", label);
    await sleep(PAUSE);
    await this.press("#next");
  }

  /**
   * Replaces what a field holds.
   * @param {string} selector
   * @param {string} text
   */
  async type(selector, text) {
    const at = await this.middleOf(selector);
    await (this.means === "keyboard" ? this.#tabTo(selector) : this.tapPixel([at[0] - 15, at[1]]));
    await this.page.$eval(`${selector}:focus`, (field) => /** @type {HTMLInputElement} */ (field).select());
    await this.page.keyboard.type(text);
  }

  /**
   * @param {string} selector of a list
   * @param {string} value
   */
  async choose(selector, value) {
    await this.middleOf(selector);
    await this.page.waitForSelector(`${selector} option[value="${value}"]`);
    // The list that a tap opens is the browser's own, and out of a script's reach.
    if (this.means !== "keyboard") return void (await this.page.select(selector, value));
    await this.#tabTo(selector);
    await this.page.keyboard.press("Home");
    await until(value, async () => {
      if (await this.page.$eval(selector, (list, value) => /** @type {HTMLSelectElement} */ (list).value === value, value)) return true;
      await this.page.keyboard.press("ArrowDown");
    });
    if (selector.endsWith("-place")) await this.page.keyboard.press("Enter");
  }

  /** @param {string} selector */
  text(selector) {
    return this.page.$$eval(selector, (all) => all.filter((found) => found.checkVisibility()).map((found) => found.textContent).join("\n"));
  }

  /**
   * @param {string} selector
   * @param {RegExp} pattern
   */
  async sees(selector, pattern) {
    let text = "";
    await until("a text", async () => pattern.test((text = await this.text(selector)))).catch(() => assert.match(text, pattern, `${selector} has "${text}", not ${pattern}`));
  }

  /**
   * Where a point of the map's frame is on the screen.
   * @param {number[]} point
   */
  pixelOf([x, y]) {
    return this.page.$eval("#map", (map, x, y) => {
      const at = new DOMMatrix(/** @type {HTMLElement} */ (map).dataset.transform).transformPoint({ x, y });
      const corner = map.getBoundingClientRect();
      return /** @type {[number, number]} */ ([corner.x + at.x, corner.y + at.y]);
    }, x, y);
  }

  /** @param {number[]} point */
  async tap(point) {
    await this.tapPixel(await this.pixelOf(point));
  }

  /** @param {[number, number]} pixel */
  async tapPixel(pixel) {
    await (this.means === "touch" ? this.page.touchscreen.tap(...pixel) : this.page.mouse.click(...pixel));
  }

  /** @param {string} selector */
  async #tabTo(selector) {
    for (let i = 0; i < 100; i++) {
      if (await this.page.evaluate((selector) => document.activeElement?.matches(selector), selector)) return;
      await this.page.keyboard.press("Tab");
    }
    assert.fail(`the Tab key does not reach ${selector}`);
  }
}

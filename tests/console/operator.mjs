// A console of its own on loopback, and headless Chromium in front of it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

import puppeteer from "puppeteer-core";

const PATIENCE = 120_000;

export const LAPTOP = { width: 1360, height: 800 };
export const TABLET = { width: 820, height: 1100, hasTouch: true, isMobile: true };

// The browser resolves no name, so it reaches nothing but the console's numeric address.
export const launch = () =>
  puppeteer.launch({
    executablePath: "/usr/bin/chromium",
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
    /** @returns {Promise<any>} */
    api: async (/** @type {string} */ path, /** @type {object | null} */ body = null) => {
      const headers = { "Content-Type": "application/json" };
      const init = body ? { method: "POST", headers, body: JSON.stringify(body) } : {};
      return (await fetch(new URL(`api/${path}`, address), init)).json();
    },
    end: async () => {
      child.kill("SIGINT");
      return (await ended)[0];
    },
  };
}

export class Operator {
  /** @type {string[]} */
  faults = [];

  /** @param {import("puppeteer-core").Page} page */
  constructor(page) {
    this.page = page;
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => this.faults.push(String(error)));
  }

  /** @param {string} selector */
  async press(selector) {
    await this.page.locator(selector).click();
  }

  /** @param {string} selector */
  text(selector) {
    return this.page.$eval(selector, (found) => (found.checkVisibility() ? (found.textContent ?? "") : ""));
  }

  /**
   * @param {string} selector
   * @param {RegExp} pattern
   */
  async sees(selector, pattern) {
    await until(`${pattern} in ${selector}`, async () => pattern.test(await this.text(selector).catch(() => "")));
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
    await this.page.mouse.click(...(await this.pixelOf(point)));
  }
}

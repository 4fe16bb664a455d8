// What must hold on every screen, in every size.

import assert from "node:assert/strict";

import axe from "axe-core";

/** Runs in the page. */
function faultsOfLayout() {
  const nameOf = (/** @type {Element} */ control) => control.id || control.textContent;
  // Each control as far as its panel shows it.
  const controls = [...document.querySelectorAll("button, input, select, #pad, .banner")].filter((each) => each.checkVisibility()).map((control) => {
    const box = control.getBoundingClientRect();
    const frame = (control.closest("#panels, #banners") ?? document.body).getBoundingClientRect();
    return { control, left: box.left, right: box.right, top: Math.max(box.top, frame.top), bottom: Math.min(box.bottom, frame.bottom), box, frame };
  });
  const faults = [];
  for (const [i, a] of controls.entries()) {
    if (a.left < a.frame.left - 1 || a.right > a.frame.right + 1) faults.push(`${nameOf(a.control)} is cut off at the side`);
    if (a.control.matches("#banners button") && a.box.bottom > a.frame.bottom + 1) faults.push(`${nameOf(a.control)} is cut off below`);
    for (const b of controls.slice(i + 1)) {
      const overlaps = Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
      if (overlaps && !a.control.contains(b.control)) faults.push(`${nameOf(a.control)} overlaps ${nameOf(b.control)}`);
    }
  }
  const { x, y, width, height } = document.querySelector("#stop")?.getBoundingClientRect() ?? new DOMRect();
  const shares = [0.1, 0.5, 0.9];
  const isFree = shares.every((across) => shares.every((down) => document.elementFromPoint(x + across * width, y + down * height)?.closest("#stop")));
  return isFree ? faults : [...faults, "STOP is covered or off the screen"];
}

/**
 * @param {import("puppeteer-core").Page} page
 * @param {string} screen
 */
export async function checkScreen(page, screen) {
  assert.deepEqual(await page.evaluate(faultsOfLayout), [], screen);
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  const { violations } = /** @type {import("axe-core").AxeResults} */ (await page.evaluate("axe.run({resultTypes: ['violations']})"));
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)), [], screen);
}

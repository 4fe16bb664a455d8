// Times the console's frames while a map is dragged about. Usage: panning.mjs PROGRAM MAP

import { LAPTOP, launch, Operator, serve, until } from "../../tests/console/operator.mjs";

const [program, map] = process.argv.slice(2);
const server = await serve(program, ["--port=0", `--map=${map}`]);
const browser = await launch();
const operator = new Operator(await browser.newPage());
const { page } = operator;
await page.setViewport(LAPTOP);

// Only the page's own drawing is timed, since headless Chromium paces frames as it likes.
await page.evaluateOnNewDocument(() => {
  const request = requestAnimationFrame.bind(window);
  /** @type {number[]} */
  const times = [];
  Object.assign(window, { times });
  window.requestAnimationFrame = (draw) =>
    request((now) => {
      const began = performance.now();
      draw(now);
      for (const canvas of document.querySelectorAll("canvas")) canvas.getContext("2d")?.getImageData(0, 0, 1, 1);
      times.push(performance.now() - began);
    });
});
await page.goto(server.address);
await until("the network", () => page.$("#map[data-ready]"));
const { ways } = await server.api("network");
const length = ways.reduce((/** @type {number} */ sum, /** @type {any} */ way) => sum + way.length, 0);

for (const view of ["All of it", "Zoomed in 8 times", "Zoomed in 64 times"]) {
  await page.evaluate("times.length = 0");
  await page.mouse.move(800, 400);
  await page.mouse.down();
  for (let i = 0; i <= 200; i++) await page.mouse.move(800 + 200 * Math.sin(i / 16), 400 + 150 * Math.sin(i / 32));
  await page.mouse.up();
  const times = /** @type {number[]} */ (await page.evaluate("times")).sort((a, b) => a - b);
  const at = (/** @type {number} */ share) => times[Math.floor(share * times.length)].toFixed(1);
  console.log(`${(length / 1000).toFixed(1)} km, ${view}: ${at(0.5)} ms a frame, ${at(0.95)} at the 95th percentile`);
  for (let i = 0; i < 3; i++) await operator.press("#zoom-in");
}
await browser.close();
await server.end();

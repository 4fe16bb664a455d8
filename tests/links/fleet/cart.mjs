// A robot with a laser in a hall, which runs `retrace mission` on the stdio link and has a payload.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

const PERIOD = 0.1;
const LAG = 0.15;
const BEAMS = 360;
const WALLS = [-3, 16, -3.5, 4];
const PILLARS = [[1, 2.2, 0.3], [3.5, -2, 0.2], [4.5, 2.8, 0.45], [7, -2.5, 0.35], [9.5, 2, 0.2], [11, -1.9, 0.4], [14, 2.5, 0.3]];
const ROBOT = `drive: differential
footprint: [[0.4, 0.3], [-0.4, 0.3], [-0.4, -0.3], [0.4, -0.3]]
limits: {speed: 1.25, reverse_speed: 0.5}
lag: ${LAG}
lidar: {mount: [0, 0, 0.3, 0, 0, 0]}
`;

/** Their x, on the one taught way. */
export const PLACES = /** @type {Record<string, number>} */ ({ a: 0, b: 4, c: 8, d: 12 });

export class Cart {
  x = 0;
  y = 0;
  yaw = 0;
  v = 0;
  w = 0;
  t = 0;
  said = "";
  /** @type {any} */
  answer = {};
  /** What the next line has beside the sensors. */
  extra = {};
  /** The payload's log: one entry for each time that it was set to work, with where that was. */
  done = /** @type {{id: string, name: string, x: number, with: unknown}[]} */ ([]);
  /** Each step's x and speed. */
  track = /** @type {number[][]} */ ([]);
  isSilent = false;
  #isEnding = false;
  #driving = Promise.resolve();

  /**
   * @param {string} program
   * @param {string} folder
   * @param {string[]} words
   * @param {Record<string, string>} variables
   */
  constructor(program, folder, words, variables = {}) {
    const robot = join(folder, "robot.yaml");
    writeFileSync(robot, ROBOT);
    this.child = spawn(program, ["mission", `--robot=${robot}`, "--link=stdio", ...words], { env: { ...process.env, ...variables } });
    this.ended = once(this.child, "close");
    this.child.stderr.on("data", (data) => (this.said += data));
    this.child.stdin.on("error", () => undefined);
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
  }

  #scan() {
    return Array.from({ length: BEAMS }, (_, beam) => {
      const angle = this.yaw - Math.PI + (2 * Math.PI * beam) / BEAMS;
      const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
      let range = Math.min(Math.abs((WALLS[dx < 0 ? 0 : 1] - this.x) / dx), Math.abs((WALLS[dy < 0 ? 2 : 3] - this.y) / dy));
      for (const [x, y, radius] of PILLARS) {
        const [along, across] = [(x - this.x) * dx + (y - this.y) * dy, (x - this.x) * dy - (y - this.y) * dx];
        if (along > 0 && Math.abs(across) < radius) range = Math.min(range, along - Math.sqrt(radius ** 2 - across ** 2));
      }
      // A scan that never changes would count as a frozen sensor.
      return Math.round(1000 * range + 8 * Math.sin(1e4 * this.t + beam * beam)) / 1000;
    });
  }

  /** False once the program has ended. `byHand` takes the place of its command. */
  async step(/** @type {{v: number, w: number} | undefined} */ byHand = undefined) {
    const scan = { angle_min: -Math.PI, angle_increment: (2 * Math.PI) / BEAMS, range_min: 0.05, range_max: 25, ranges: this.#scan() };
    const line = { t: this.t, odom: [this.x, this.y, this.yaw], velocity: [this.v, this.w], scan, ...this.extra };
    this.extra = {};
    this.child.stdin.write(JSON.stringify(line) + "\n");
    const { value } = await this.lines.next();
    if (value === undefined) return false;
    this.answer = JSON.parse(value);
    const { v, w } = byHand ?? this.answer;
    const share = 1 - Math.exp(-PERIOD / LAG);
    this.v += share * (v - this.v);
    this.w += share * (w - this.w);
    this.yaw += this.w * PERIOD;
    this.x += this.v * PERIOD * Math.cos(this.yaw);
    this.y += this.v * PERIOD * Math.sin(this.yaw);
    this.t += PERIOD;
    this.track.push([this.x, this.v]);
    const asked = this.answer.mission?.action;
    if (asked) {
      this.done.push({ ...asked, x: this.x });
      this.extra = { goals: [{ do: "answer", action: asked.id }], ...this.extra };
    }
    return true;
  }

  /** From now on, at so many simulated seconds for each real one. */
  run(pace = 10) {
    this.#driving = (async () => {
      for (let due = Date.now(); !this.#isEnding && (this.isSilent || (await this.step())); await sleep(due - Date.now())) {
        due = Math.max(due + (1000 * PERIOD) / pace, Date.now());
      }
    })();
    return this;
  }

  /** Ends the input, or with a signal the program. Returns its exit status. */
  async end(/** @type {NodeJS.Signals | undefined} */ signal = undefined) {
    this.#isEnding = true;
    await this.#driving;
    if (signal) this.child.kill(signal);
    this.child.stdin.end();
    return (await this.ended)[0];
  }
}

/**
 * Teaches the hall's one way into a new map.
 * @param {string} program
 * @param {string} folder
 * @param {string} map
 */
export async function teach(program, folder, map) {
  const cart = new Cart(program, folder, [`--map=${map}`]);
  cart.extra = { goals: [{ do: "teach" }] };
  await cart.step();
  for (const [name, x] of Object.entries(PLACES)) {
    while (Math.abs(x - cart.x) > 0.003) await cart.step({ v: Math.min(1, 1.5 * (x - cart.x)), w: 0 });
    cart.extra = { goals: [{ do: "name", name, facing: "any" }] };
    await cart.step({ v: 0, w: 0 });
  }
  assert.equal(await cart.end(), 0, cart.said);
}

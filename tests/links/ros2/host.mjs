// Processes for one test, on a network that no other test can hear: a network namespace of their
// own, or where none can be made, a DDS domain of their own on loopback.
// Each test file takes the folder of the built programs as its argument, and then perhaps "cyclone".

import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** @typedef {import("node:test").TestContext} TestContext */

const PROGRAMS = resolve(process.argv[2]);
const MIDDLEWARE = process.argv[3] === "cyclone" ? "rmw_cyclonedds_cpp" : "";
const PATIENCE = 60_000;
const UNSHARE = ["unshare", "--map-root-user", "--net"];
const VETH = "ip link add name near type veth peer name far";

const hasNamespaces = spawnSync(UNSHARE[0], [...UNSHARE.slice(1), "sh", "-c", VETH]).status === 0;
export const needsNamespaces = { skip: !hasNamespaces && "network namespaces cannot be made here" };

/** @param {string} program One that is built only where its library is installed */
export const needs = (program) => ({ skip: !existsSync(join(PROGRAMS, program)) && `${program} is not built` });

// Each file has its own nine domains.
const FILES = ["recorded", "follow", "setup", "drive", "stop", "stock", "transport"];
let nextDomain = 10 + 9 * FILES.indexOf(basename(process.argv[1], "_test.mjs")) + (MIDDLEWARE ? 9 * FILES.length : 0);

export const CART = `footprint: [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]]
limits: {speed: 1.0}
`;

/**
 * Waits for `condition` to give something, and returns that.
 * @template T
 * @param {string} what
 * @param {() => T | Promise<T>} condition
 * @returns {Promise<NonNullable<T>>}
 */
export async function until(what, condition) {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(2)) {
    const result = await condition();
    if (result) return result;
  }
  assert.fail(`timed out waiting for ${what}`);
}

export class Process {
  out = "";
  err = "";
  /** @type {number | string | undefined} */
  status;

  /**
   * @param {string[]} words
   * @param {import("node:child_process").SpawnOptionsWithoutStdio} options
   */
  constructor(words, options) {
    this.words = words;
    this.child = spawn(words[0], words.slice(1), options);
    this.child.stdout.on("data", (data) => (this.out += data));
    this.child.stderr.on("data", (data) => (this.err += data));
    this.child.stdin.on("error", () => {});
    this.child.on("close", (code, signal) => (this.status = code ?? signal ?? undefined));
  }

  /** @param {string} words */
  async says(words) {
    await until(`"${words}"`, () => this.err.includes(words) || this.status !== undefined);
    assert.ok(this.err.includes(words), this.err);
  }

  /** @param {number | string} expected */
  async ends(expected = 0) {
    await until(`the end of ${this.words.join(" ")}`, () => this.status !== undefined);
    assert.equal(this.status, expected, this.err + this.out);
  }

  /** Ends it as Ctrl-C would, and returns its JSON summary, if it printed one. */
  async interrupt() {
    this.child.kill("SIGINT");
    await this.ends();
    return this.out.startsWith("{") ? JSON.parse(this.out) : undefined;
  }
}

export class Host {
  /** @type {Process[]} */
  processes = [];
  /** @type {string[]} */
  enter = [];
  holder = 0;
  // For the processes that are started from now on. The tester's own would lead off loopback.
  /** @type {Record<string, string>} */
  environment = { ROS_DISCOVERY_SERVER: "", RMW_IMPLEMENTATION: MIDDLEWARE };

  /**
   * @param {TestContext} t
   * @param {Host} [neighbour] Shares its domain, its folder and its rights over networks
   */
  constructor(t, neighbour) {
    /** @type {number} */
    this.domain = neighbour?.domain ?? nextDomain++;
    /** @type {string} */
    this.folder = neighbour?.folder ?? mkdtempSync(join(tmpdir(), "retrace-test-"));
    t.after(() => {
      for (const each of this.processes) {
        if (each.status === undefined && each.err) t.diagnostic(each.err);
        each.child.kill("SIGKILL");
      }
      rmSync(this.folder, { recursive: true, force: true });
    });
  }

  /**
   * @param {TestContext} t
   * @param {Host} [neighbour]
   */
  static async create(t, neighbour) {
    const host = new Host(t, neighbour);
    if (!hasNamespaces) return host;
    const unshare = neighbour ? [...neighbour.enter, "unshare", "--net"] : UNSHARE;
    const holder = host.spawn([...unshare, "sh", "-c", "ip link set lo up && echo up && exec cat"]);
    await until("a network namespace", () => holder.out);
    host.holder = holder.child.pid ?? 0;
    host.enter = ["nsenter", `--target=${host.holder}`, "--user", "--net", "--preserve-credentials"];
    return host;
  }

  /**
   * A second host, on a cable: this one is 192.0.2.1 on `near`, and that one 192.0.2.2 on `far`.
   * @param {TestContext} t
   */
  async connect(t) {
    const other = await Host.create(t, this);
    this.shell(`${VETH} netns ${other.holder} && ip address add 192.0.2.1/24 dev near`);
    other.shell("ip address add 192.0.2.2/24 dev far && ip link set far up");
    this.shell("ip link set near up");
    await until("the cable", () => other.shell("ip link show far").includes("state UP"));
    await until("the cable", () => this.shell("ip link show near").includes("state UP"));
    return other;
  }

  /** The processes that are started from now on are its clients. */
  async startDiscoveryServer(id = 0) {
    const port = String(11811 + this.domain);
    const server = this.spawn(["fast-discovery-server", "-i", String(id), "-l", "127.0.0.1", "-p", port]);
    await until("the Discovery Server", () => server.out.includes("running"));
    this.environment.ROS_DISCOVERY_SERVER = `${";".repeat(id)}127.0.0.1:${port}`;
    return server;
  }

  /** @param {string} line */
  shell(line) {
    const words = [...this.enter, "sh", "-c", line];
    return execFileSync(words[0], words.slice(1), { encoding: "utf8" });
  }

  /** @param {string[]} words */
  spawn(words) {
    const env = { ...process.env, ROS_DOMAIN_ID: String(this.domain), ...this.environment };
    const started = new Process([...this.enter, ...words], { cwd: this.folder, env });
    this.processes.push(started);
    return started;
  }

  /** @param {string} line A built program and its arguments */
  start(line) {
    const [program, ...words] = line.trim().split(/\s+/);
    return this.spawn([join(PROGRAMS, program), ...words]);
  }

  /**
   * Runs a program to its end, and returns the JSON that it prints.
   * @param {string} line
   */
  async json(line, status = 0) {
    const started = this.start(`${line} --json`);
    await started.ends(status);
    return JSON.parse(started.out);
  }

  /** @param {Record<string, string>} files */
  write(files) {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(this.folder, name), text);
  }

  /** @param {string} name */
  read(name) {
    return readFileSync(join(this.folder, name), "utf8");
  }
}

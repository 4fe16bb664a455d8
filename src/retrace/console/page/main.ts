import { call, command, setUpToken } from "./api.js";
import { element, onClick, setNote, setText } from "./dom.js";
import { apply, invert, ORIGIN, type Point, positionOf } from "./geometry.js";
import { Goals } from "./goals.js";
import { showGrades } from "./grades.js";
import { showHeader, showStatus } from "./header.js";
import { Manual } from "./manual.js";
import { MapView } from "./map_view.js";
import { Network } from "./network.js";
import { Outlines } from "./outlines.js";
import { colourOf, type Pen } from "./pen.js";
import { drawLive, drawWorld, shownPose } from "./scene.js";
import { showSensors } from "./sensors.js";
import { Stop } from "./stop.js";
import { Stream } from "./stream.js";
import { Bench } from "./tools/tool.js";
import { Toolbox } from "./tools/toolbox.js";
import type { Route, Setup, State } from "./types.js";
import { duration } from "./words.js";

const PACES = [1, 2, 4];
/** Seconds without a step after which the robot counts as silent. */
const SILENT = 1.5;

let setup: Setup | undefined;
let state: State | undefined;
let route: { revision: number; line: Point[] } | undefined;
let isFitted = false;

const view = new MapView({ ground: drawGround, live: drawAbove });
const network = new Network(() => {
  showGrades(network.grades);
  place();
  if (!isFitted) {
    fit();
    if (network.ways.length > 0) toolbox.take("repeat");
  }
  isFitted = true;
  route = undefined;
  view.redraw("ground", "live");
});
const outlines = new Outlines(network, () => {
  view.redraw("ground");
});
const toolbox = new Toolbox(new Bench(view, network));
const goals = new Goals();
const manual = new Manual();
const stop = new Stop(() => {
  manual.letGo();
});
const stream = new Stream(connect, show);

function drawGround(pen: Pen): void {
  if (!setup) return;
  network.drawWays(pen, setup.corridor);
  if (setup.world && state?.simulator) drawWorld(pen.at(invert(state.simulator.map_pose)), setup.world);
  else outlines.draw(pen);
}

function drawAbove(pen: Pen): void {
  if (!setup || !state) return;
  drawLive(pen, state, setup, route?.line ?? [], () => {
    network.drawPlaces(pen);
  });
  for (const tool of Object.values(toolbox.tools)) tool.draw?.(pen);
}

function place(): void {
  const { anchor } = network;
  view.place(anchor?.map_pose ?? state?.simulator?.map_pose ?? ORIGIN, anchor?.latitude, anchor?.longitude);
  view.offerTiles(anchor && setup ? setup.tiles : null);
}

function fit(): void {
  const T_map_world = invert(state?.simulator?.map_pose ?? ORIGIN);
  const robot = state && shownPose(state);
  const world = setup?.world?.flatMap(({ points }) => points.map((point) => apply(T_map_world, point))) ?? [];
  view.fit([...network.corners, ...world, ...(robot ? [positionOf(robot)] : [])]);
}

async function connect(): Promise<void> {
  setup = await call<Setup>("setup", undefined, 5000);
  network.forget();
  route = undefined;
  setText("source", [setup.world ? "Simulator" : "", setup.map || "map not saved"].filter(Boolean).join(" · "));
  element("sandbox").hidden = setup.world === null;
}

async function followRoute(revision: number): Promise<void> {
  if (route?.revision === revision) return;
  const wanted = (route = { revision, line: [] as Point[] });
  await call<Route>("route").then(
    ({ line }) => (wanted.line = line),
    () => (route = undefined),
  );
}

function show(latest: State): void {
  if (!setup) return;
  state = latest;
  network.follow(state.network).catch(() => undefined);
  if (state.route) void followRoute(state.route.revision);
  showHeader(state);
  showSensors(state.sensors);
  stop.show(state.stop);
  goals.show(state);
  for (const tool of Object.values(toolbox.tools)) tool.show?.(state, setup);
  setText("pace", `Time × ${state.simulator?.pace ?? 1}`);
  place();
  const robot = shownPose(state);
  if (robot && isFitted && state.speed !== 0) view.keepInView(positionOf(robot));
  view.redraw("live");
  showFreshness();
}

/** An old picture must never pass for the present. */
function showFreshness(): void {
  const age = state?.age ?? Infinity;
  let warning = "";
  if (!stream.isFresh) {
    const since = stream.silence === undefined ? "" : ` This picture is ${duration(stream.silence)} old.`;
    warning = `No connection to Retrace.${since} Trying again…`;
    showStatus("Not connected", stream.problem, "bad");
  } else if (age > SILENT) {
    warning = Number.isFinite(age) ? `Nothing from the robot for ${duration(age)}.` : "Nothing from the robot yet.";
  }
  setNote("stale", warning);
  document.body.dataset.link = warning ? "stale" : "live";
  manual.allow(!warning && setup && state?.by_hand ? { robot: setup.robot, state } : undefined);
}

onClick("fit", fit);
onClick("pace", () => command("simulator/pace", { pace: PACES.find((pace) => pace > (state?.simulator?.pace ?? 1)) ?? 1 }));
for (const item of element("legend").querySelectorAll("li")) {
  item.style.setProperty("--colour", colourOf(item.dataset.colour ?? ""));
}
setUpToken();
setInterval(showFreshness, 500);
void stream.run();

import { call, command, see, setUpToken } from "./api.js";
import { element, onClick, setNote, setText } from "./dom.js";
import { apply, invert, ORIGIN, type Point, positionOf } from "./geometry.js";
import { showGrades } from "./grades.js";
import { showGauges, showState, showStatus } from "./header.js";
import { Manual } from "./manual.js";
import { MapView } from "./map_view.js";
import { Network } from "./network.js";
import { toast } from "./notices.js";
import { Outlines } from "./outlines.js";
import { colourOf, type Pen } from "./pen.js";
import { guardPresses, keepFocus } from "./presses.js";
import { drawLive, drawWorld, shownPose } from "./scene.js";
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
  if (!isFitted) fit();
  // For scripts that work the page.
  element("map").dataset.ready = "true";
  isFitted = true;
  route = undefined;
  view.redraw("ground", "live");
});
const outlines = new Outlines(network, () => {
  view.redraw("ground");
});
const bench = new Bench(view, network);
const toolbox = new Toolbox(bench);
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
  toolbox.draw(pen);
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
  setText("source", [setup.world ? "Simulator" : "", setup.map].filter(Boolean).join(" · "));
  element("obstacles").hidden = element("pace").hidden = setup.world === null;
  document.body.dataset.role = setup.may_command ? "command" : "watch";
}

async function followRoute(revision: number): Promise<void> {
  if (route?.revision === revision) return;
  const wanted = (route = { revision, line: [] as Point[] });
  await call<Route>("route").then(
    ({ line }) => (wanted.line = line),
    () => (route = undefined),
  );
}

function tellOfChanges(before: State | undefined, now: State, { keeps_state }: Setup): void {
  const isTeaching = (of?: State) => of?.queue[0]?.goal.do === "teach";
  if (isTeaching(now) !== isTeaching(before)) manual.open(isTeaching(now));
  if (!before && isTeaching(now)) bench.open("teach");
  if (!before || now.uptime >= before.uptime) return;
  const kept = keeps_state ? "Its goals are kept." : "It keeps no state, so its goals and its stop are gone.";
  toast(`Retrace has restarted. ${kept}`, "news", 20);
}

function show(latest: State): void {
  if (!setup) return;
  tellOfChanges(state, latest, setup);
  state = latest;
  see(state.uptime);
  network.follow(state.network).catch(() => undefined);
  if (state.route) void followRoute(state.route.revision);
  showGauges(state);
  stop.show(state.stop);
  toolbox.show(state, setup);
  const unkept = setup.map ? "" : "This map is not saved without --map.";
  setNote("unsaved", state.unsaved ? `The map cannot be saved: ${state.unsaved}` : unkept, state.unsaved ? "" : "mild");
  setText("pace", `× ${state.simulator?.pace ?? 1}`);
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
    showStatus("No word", state?.state === "stopped" ? state.reason : "What the robot is doing is not known", "bad");
  } else if (state) {
    showState(state);
  }
  setNote("stale", element("login").hidden ? warning : "");
  document.body.dataset.link = warning ? "stale" : "live";
  manual.allow(!warning && setup?.may_command && state?.by_hand ? { robot: setup.robot, state } : undefined);
  keepFocus();
}

onClick("fit", fit);
onClick("pace", () => command("simulator/pace", { pace: PACES.find((pace) => pace > (state?.simulator?.pace ?? 1)) ?? 1 }));
for (const item of element("legend").querySelectorAll("li")) {
  item.style.setProperty("--colour", colourOf(item.dataset.colour ?? ""));
}
setUpToken();
guardPresses();
setInterval(showFreshness, 500);
void stream.run();

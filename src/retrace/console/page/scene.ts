// What moves, and the simulator's world.

import { apply, compose, invert, type Point, type Pose, positionOf } from "./geometry.js";
import { colourOf, type Ink, type Pen } from "./pen.js";
import type { Setup, Shape, State } from "./types.js";

/** A robot that would be smaller than this many pixels is drawn as an arrow. */
const SMALLEST_ROBOT = 14;

/** Before the first teach there is no map, and only the simulator can say where the robot is. */
export function shownPose({ pose, simulator }: State): Pose | undefined {
  return pose ?? (simulator ? compose(invert(simulator.map_pose), simulator.pose) : undefined);
}

export function drawShapes(pen: Pen, shapes: readonly Shape[], ink: Ink): void {
  const linesOf = (kind: Shape["kind"]) => shapes.filter((shape) => shape.kind === kind).map(({ points }) => points);
  pen.lines(linesOf("polygon"), ink);
  pen.lines(linesOf("wall"), { stroke: ink.stroke, width: 2 });
  for (const { kind, at, radius } of shapes) {
    if (kind === "disc") pen.circle(at, Math.max(1.5, radius * pen.pixelsPerMetre), ink);
  }
}

export function drawWorld(pen: Pen, world: NonNullable<Setup["world"]>): void {
  drawShapes(pen, world.filter(({ solid }) => !solid), { fill: "#dcfae6" });
  drawShapes(pen, world.filter(({ solid }) => solid), { fill: "#d7dce5", stroke: "#b3bbc9" });
}

function drawRobot(pen: Pen, pose: Pose, footprint: Point[], ink: Ink): void {
  const length = 2 * Math.max(...footprint.map(([x, y]) => Math.hypot(x, y))) * pen.pixelsPerMetre;
  if (length < SMALLEST_ROBOT) {
    pen.arrow(pose, 9, ink);
    return;
  }
  pen.at(pose).lines([footprint], ink, true);
  if (ink.fill !== undefined) pen.arrow(pose, Math.min(9, length / 5), { fill: "#fff" });
}

export function drawLive(pen: Pen, state: State, setup: Setup, route: readonly Point[], drawPlaces: () => void): void {
  const { guidance, merge, simulator } = state;
  const { footprint } = setup.robot;
  const pose = shownPose(state);
  if (state.route) pen.lines([route], { stroke: colourOf("route"), width: 4 });
  if (guidance) {
    const band = [...guidance.corridor_left, ...[...guidance.corridor_right].reverse()];
    pen.lines([band], { fill: "#f7900922" });
    pen.lines([guidance.plan], { stroke: colourOf("plan"), width: 3 });
    pen.lines([guidance.prediction.map(positionOf)], { stroke: colourOf("prediction"), width: 3, dash: [1, 6] });
  }
  if (simulator) {
    const inWorld = pen.at(invert(simulator.map_pose));
    drawShapes(inWorld, simulator.obstacles, { fill: "#fecdca", stroke: "#f97066" });
    inWorld.lines(simulator.neighbours, { fill: "#d9d6fe", stroke: "#7a5af8" });
  }
  drawPlaces();
  for (const [i, candidate] of state.candidates.entries()) {
    drawRobot(pen, candidate, footprint, { stroke: "#dc6803", width: 2, dash: [4, 4] });
    pen.label(positionOf(candidate), `${i + 1}?`, "#b54708", "#fff", 24);
  }
  if (!pose) return;
  pen.dots(state.scan.map((point) => apply(pose, point)), colourOf("scan"), 2.5);
  pen.dots(guidance?.obstacles ?? [], colourOf("obstacle"), 3.5);
  if (merge?.candidate) {
    const stroke = merge.verified ? "#079455" : "#dc6803";
    drawRobot(pen, merge.candidate.pose, footprint, { stroke, width: 2, dash: [4, 4] });
    pen.lines([[positionOf(pose), merge.candidate.joins]], { stroke, width: 3 });
    pen.circle(merge.candidate.joins, 13, { stroke, width: 3 });
  }
  drawRobot(pen, pose, footprint, { fill: state.pose ? colourOf("ink") : colourOf("muted"), stroke: "#fff", width: 1.5 });
}

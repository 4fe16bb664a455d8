import { call } from "./api.js";
import { beside, type Box, boxAround, distance, nearestOnSegment, overlap, type Point } from "./geometry.js";
import { colourOf, type Pen } from "./pen.js";
import type { Grade, NetworkPart, Place, Rule, Spot, State, Way } from "./types.js";
import { isClosed, ruleInWords } from "./words.js";

/** A few joined ways with the same paint, which are drawn or passed over together. */
interface Stretch {
  line: Point[];
  box: Box;
  way: Way;
}

/** A point of the network that the operator has picked. */
export interface Pick {
  spot: Spot;
  at: Point;
  name?: string;
}

export const pickOf = ({ vertex, along, at, name }: Place): Pick => ({ spot: { vertex, along }, at, name });

const WAYS_IN_STRETCH = 64;

/** The page's copy of the taught network. */
export class Network {
  ways: Way[] = [];
  places: Place[] = [];
  anchor: NetworkPart["anchor"] = null;
  edition = -1;
  grades: Grade[] = [];
  rules: Rule[] = [];
  routes: NetworkPart["routes"] = [];
  undo: string | null = null;

  private junctions: Point[][] = [];
  private stretches: Stretch[] = [];
  private revision = -1;
  private isFetching = false;
  private labels: { place: Place; covers: (at: Point) => boolean }[] = [];

  constructor(private readonly onChange: () => void) {}

  /** The server may have been started anew, and counts from nothing again. */
  forget(): void {
    this.revision = this.edition = -1;
  }

  /** While a teach only adds ways, only the newest are fetched. */
  async follow({ revision, edition }: State["network"]): Promise<void> {
    if (this.isFetching || revision <= this.revision) return;
    this.isFetching = true;
    try {
      const first = edition === this.edition ? Math.max(0, this.ways.length - 2) : 0;
      const part = await call<NetworkPart>(`network?first=${first}`);
      if (first > 0 && part.edition !== this.edition) return;
      this.ways = [...this.ways.slice(0, part.first), ...part.ways];
      ({ revision: this.revision, edition: this.edition, places: this.places } = part);
      ({ junctions: this.junctions, anchor: this.anchor, grades: this.grades } = part);
      ({ routes: this.routes, undo: this.undo } = part);
      this.rules = part.rules.filter((rule) => !rule.removed && ruleInWords(rule));
      this.stretches = stretchesOf(this.ways);
      this.onChange();
    } finally {
      this.isFetching = false;
    }
  }

  get hasWays(): boolean {
    return this.stretches.length > 0;
  }

  /** As the robot compares names. */
  placeNamed(name: string): Place | undefined {
    return this.places.find((place) => place.name.normalize() === name.normalize());
  }

  get corners(): Point[] {
    return this.stretches.flatMap(({ box }) => [box.low, box.high]);
  }

  /** A named place by its label or within reach, or else the nearest point of a way. */
  pick(at: Point, reach: number): Pick | undefined {
    const label = this.labels.find(({ covers }) => covers(at));
    if (label) return pickOf(label.place);
    let best: Pick | undefined;
    let least = reach;
    for (const place of this.places) {
      if (!place.named || distance(place.at, at) >= least) continue;
      least = distance(place.at, at);
      best = pickOf(place);
    }
    if (best) return best;
    this.ways.forEach(({ line: [from, to], length, removed }, vertex) => {
      const nearest = nearestOnSegment(at, from, to);
      if (removed || distance(nearest, at) >= least) return;
      least = distance(nearest, at);
      best = { spot: { vertex, along: (length * distance(from, nearest)) / (distance(from, to) || 1) }, at: nearest };
    });
    return best;
  }

  drawWays(pen: Pen, corridor: number): void {
    const view = pen.box;
    const margin = boxAround([view.low, view.high], corridor);
    const shown = this.stretches.filter(({ box }) => overlap(box, margin));
    if (corridor * pen.pixelsPerMetre > 4) {
      for (const isPainted of [false, true]) {
        const bands = shown
          .filter(({ way }) => isPainted === (way.left !== undefined || way.right !== undefined))
          .map(({ line, way }) => [...beside(line, way.left ?? corridor), ...beside(line, -(way.right ?? corridor)).reverse()]);
        pen.lines(bands, isPainted ? { fill: "#fef0c7", stroke: "#fec84b" } : { fill: "#eaeef4" });
      }
    }
    pen.lines(this.grades.flatMap(({ weak }) => weak.map(({ line }) => line)), { stroke: colourOf("weak"), width: 11 });
    pen.lines([...shown.map(({ line }) => line), ...this.junctions], { stroke: colourOf("network"), width: 2.5 });
    this.drawRules(pen);
  }

  drawPlaces(pen: Pen): void {
    const view = pen.box;
    this.labels = [];
    for (const place of this.places) {
      const { at, name, named, charger } = place;
      if (!named || !overlap(view, { low: at, high: at })) continue;
      pen.circle(at, 5, { fill: charger ? "#17b26a" : "#fff", stroke: colourOf("ink"), width: 2.5 });
      const covers = pen.labelIfFree(at, name, colourOf("ink"), "#fff", 21);
      if (covers) this.labels.push({ place, covers });
    }
  }

  private drawRules(pen: Pen): void {
    const linesWith = (holds: (rule: Rule) => unknown) => this.rules.filter(holds).map(({ line }) => line);
    pen.lines(linesWith(({ tags }) => tags), { stroke: colourOf("tagged"), width: 9 });
    pen.lines(linesWith(({ gate }) => gate), { stroke: colourOf("gate"), width: 6 });
    pen.lines(linesWith(({ speed }) => speed), { stroke: "#fff", width: 1.2, dash: [3, 5] });
    pen.lines(linesWith(isClosed), { stroke: colourOf("obstacle"), width: 6, dash: [2, 10] });
    for (const rule of this.rules) {
      const [from, to] = rule.line.slice((rule.line.length >> 1) - 1);
      if (!from || !to || pen.pixelsPerMetre < 6) continue;
      const middle: Point = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
      const heading = Math.atan2(to[1] - from[1], to[0] - from[0]) + (rule.one_way === "against" ? Math.PI : 0);
      if (rule.one_way) pen.arrow([...middle, heading], 9, { fill: colourOf("network"), stroke: "#fff" });
      pen.labelIfFree(middle, ruleInWords(rule).split(" · ").slice(0, 2).join(" · "), "#fef0c7", "#93370d", -22);
    }
  }
}

function stretchesOf(ways: readonly Way[]): Stretch[] {
  const stretches: Omit<Stretch, "box">[] = [];
  for (const way of ways.filter(({ removed }) => !removed)) {
    const last = stretches.at(-1);
    const end = last?.line.at(-1);
    const isAlike = last && last.way.left === way.left && last.way.right === way.right && last.way.speed === way.speed;
    if (isAlike && end && last.line.length <= WAYS_IN_STRETCH && distance(end, way.line[0]) < 0.05) {
      last.line.push(way.line[1]);
    } else {
      stretches.push({ line: [...way.line], way });
    }
  }
  return stretches.map((stretch) => ({ ...stretch, box: boxAround(stretch.line) }));
}

import { call } from "./api.js";
import { beside, type Box, boxAround, distance, nearestOnSegment, overlap, type Point } from "./geometry.js";
import { colourOf, type Pen } from "./pen.js";
import type { Grade, NetworkPart, Place, Spot, State, Way } from "./types.js";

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

const WAYS_IN_STRETCH = 64;
/** Labels closer together than this many pixels would cover each other. */
const LABEL_ROOM = 34;

/** The page's copy of the taught network. */
export class Network {
  ways: Way[] = [];
  places: Place[] = [];
  anchor: NetworkPart["anchor"] = null;
  edition = -1;
  grades: Grade[] = [];

  private junctions: Point[][] = [];
  private stretches: Stretch[] = [];
  private revision = -1;
  private isFetching = false;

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
      this.stretches = stretchesOf(this.ways);
      this.onChange();
    } finally {
      this.isFetching = false;
    }
  }

  get corners(): Point[] {
    return this.stretches.flatMap(({ box }) => [box.low, box.high]);
  }

  /** A named place within reach, or else the nearest point of a way. */
  pick(at: Point, reach: number): Pick | undefined {
    let best: Pick | undefined;
    let least = reach;
    for (const place of this.places) {
      if (!place.named || distance(place.at, at) >= least) continue;
      least = distance(place.at, at);
      best = { spot: { vertex: place.vertex, along: place.along }, at: place.at, name: place.name };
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
    const limited = shown.filter(({ way }) => way.speed !== undefined);
    pen.lines(limited.map(({ line }) => line), { stroke: "#fff", width: 1.2, dash: [3, 5] });
    for (const { line, way } of limited) {
      const middle = line[line.length >> 1];
      if (middle && pen.pixelsPerMetre > 6) pen.label(middle, `${way.speed ?? ""} m/s`, "#fef0c7", "#93370d", -18);
    }
  }

  drawPlaces(pen: Pen): void {
    const view = pen.box;
    const labelled: Point[] = [];
    for (const { at, name, named } of this.places) {
      if (!named || !overlap(view, { low: at, high: at })) continue;
      pen.circle(at, 5, { fill: "#fff", stroke: colourOf("ink"), width: 2.5 });
      if (labelled.some((other) => distance(other, at) * pen.pixelsPerMetre < LABEL_ROOM)) continue;
      labelled.push(at);
      pen.label(at, name, colourOf("ink"), "#fff", 21);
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

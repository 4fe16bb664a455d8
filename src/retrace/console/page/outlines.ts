import { call } from "./api.js";
import { overlap, type Point } from "./geometry.js";
import type { Network } from "./network.js";
import type { Pen } from "./pen.js";

/** Neighbouring submaps show much the same, so one in so many is enough. */
const STRIDE = 4;
const MOST_SHOWN = 40;
const MOST_KEPT = 200;

/** The walls and trunks that the teach saw, fetched for what is in view once it is close enough. */
export class Outlines {
  private readonly points = new Map<number, Point[]>();
  private edition = -1;
  private isFetching = false;

  constructor(
    private readonly network: Network,
    private readonly onChange: () => void,
  ) {}

  draw(pen: Pen): void {
    if (this.edition !== this.network.edition || this.points.size > MOST_KEPT) this.points.clear();
    this.edition = this.network.edition;
    if (pen.pixelsPerMetre < 4) return;
    const view = pen.box;
    const wanted: number[] = [];
    for (let vertex = 0; vertex < this.network.ways.length && wanted.length < MOST_SHOWN; vertex += STRIDE) {
      const at = this.network.ways[vertex]?.line[0];
      if (at && overlap(view, { low: at, high: at })) wanted.push(vertex);
    }
    for (const vertex of wanted) pen.dots(this.points.get(vertex) ?? [], "#98a2b3", 1.5);
    const missing = wanted.find((vertex) => !this.points.has(vertex));
    if (missing !== undefined) void this.fetch(missing);
  }

  private async fetch(vertex: number): Promise<void> {
    if (this.isFetching) return;
    this.isFetching = true;
    const { edition } = this;
    const answer = await call<{ points: Point[] }>(`outline?vertex=${vertex}`).catch(() => ({ points: [] }));
    if (edition === this.edition) this.points.set(vertex, answer.points);
    this.isFetching = false;
    this.onChange();
  }
}

import { call, reasonOf } from "../api.js";
import { toast } from "../dom.js";
import type { Point } from "../geometry.js";
import type { Gestures, MapView } from "../map_view.js";
import type { Network, Pick } from "../network.js";
import { colourOf, type Pen } from "../pen.js";
import type { Route, Setup, State } from "../types.js";

/** What the operator is doing with the map. One tool is in hand at a time. */
export interface Tool extends Gestures {
  /** For a tool with no panel: what to do, shown over the map. */
  readonly prompt?: string;
  show?(state: State, setup: Setup): void;
  draw?(pen: Pen): void;
  putDown?(): void;
}

export class Bench {
  constructor(
    readonly view: MapView,
    readonly network: Network,
  ) {}

  pick(at: Point): Pick | undefined {
    const picked = this.network.pick(at, this.view.reach);
    if (!picked) toast(this.network.ways.length > 0 ? "Tap on a taught way" : "Teach a way first");
    return picked;
  }
}

/** Points picked in order, and the way through them as the server would take it. */
export class Chain {
  picks: Pick[] = [];
  route?: Route;
  problem = "";
  private asked = 0;

  constructor(private readonly onChange: () => void) {}

  get targets() {
    return this.picks.map(({ name, spot }) => name ?? spot);
  }

  /** `goalOf` gives nothing where there is no way to show yet. */
  async set(picks: Pick[], goalOf: () => object | undefined): Promise<void> {
    const asked = ++this.asked;
    Object.assign(this, { picks, route: undefined, problem: "" });
    this.onChange();
    const goal = goalOf();
    if (!goal) return;
    const answer = await call<Route>("preview", goal).then(
      (route) => ({ route }),
      (error: unknown) => ({ problem: reasonOf(error) }),
    );
    if (asked !== this.asked) return;
    Object.assign(this, answer);
    this.onChange();
  }

  draw(pen: Pen): void {
    if (this.route) pen.lines([this.route.line], { stroke: colourOf("route"), width: 4, dash: [8, 8] });
    this.picks.forEach(({ at }, i) => {
      pen.label(at, String(i + 1), colourOf("route"), "#fff");
    });
  }
}

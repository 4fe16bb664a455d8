import { call, reasonOf, Refusal } from "../api.js";
import { make, select, showList } from "../dom.js";
import type { Point } from "../geometry.js";
import type { Gestures, MapView } from "../map_view.js";
import { type Network, type Pick, pickOf } from "../network.js";
import { toast } from "../notices.js";
import { colourOf, type Pen } from "../pen.js";
import type { Goal, Route, Setup, State } from "../types.js";

/** What the operator is doing with the map. One tool is in hand at a time. */
export interface Tool extends Gestures {
  /** For a tool with no panel: what to do, shown over the map. */
  readonly prompt?: string;
  /** These are called only while its screen is open. */
  show?(state: State, setup: Setup): void;
  draw?(pen: Pen): void;
  putDown?(): void;
}

export class Bench {
  /** Opens another screen. */
  open: (name: string) => void = () => undefined;

  constructor(
    readonly view: MapView,
    readonly network: Network,
  ) {}

  pick(at: Point): Pick | undefined {
    const picked = this.network.pick(at, this.view.reach);
    if (!picked) toast(this.network.hasWays ? "Tap on a taught way" : "Teach a way first");
    return picked;
  }

  /** A list of the places does what a tap does, for a keyboard and for a small map. */
  onChosen(id: string, action: (picked: Pick) => unknown): void {
    const list = select(id);
    let isBrowsing = false;
    const choose = () => {
      const place = this.network.placeNamed(list.value);
      list.value = "";
      if (place) void action(pickOf(place));
    };
    // The arrows change a closed list at each press, so there Enter makes the choice.
    list.addEventListener("keydown", (event) => {
      isBrowsing = event.key !== "Enter";
      if (isBrowsing || !list.value) return;
      event.preventDefault();
      choose();
    });
    list.addEventListener("pointerdown", () => (isBrowsing = false));
    list.addEventListener("change", () => {
      if (!isBrowsing) choose();
    });
  }

  offerPlaces(id: string): void {
    const names = ["", ...this.network.places.map(({ name }) => name)];
    showList(id, names, (name) => Object.assign(make("option", name || "Choose…"), { value: name }));
  }
}

/** Points picked in order, and the way through them as the server would take it. */
export class Chain {
  picks: Pick[] = [];
  route?: Route;
  problem = "";
  private asked = 0;
  private isAsking = false;
  private circumstances = "";

  /** `goalOf` gives nothing where there is no way to show yet. */
  constructor(
    private readonly goalOf: () => Goal | undefined,
    private readonly onChange: () => void,
  ) {}

  get targets() {
    return this.picks.map(({ name, spot }) => name ?? spot);
  }

  set(picks: Pick[]): void {
    Object.assign(this, { picks, route: undefined, problem: "" });
    this.onChange();
    void this.ask();
  }

  /** Asks anew where anything that the way depends on has changed. The old way shows meanwhile. */
  follow(...circumstances: unknown[]): void {
    const text = JSON.stringify(circumstances);
    if (text === this.circumstances || this.isAsking) return;
    this.circumstances = text;
    void this.ask();
  }

  private async ask(): Promise<void> {
    const asked = ++this.asked;
    const goal = this.goalOf();
    this.isAsking = goal !== undefined;
    if (!goal) return;
    const answer = await call<Route>("preview", goal).then(
      (route) => ({ route, problem: "" }),
      (error: unknown) => {
        if (!(error instanceof Refusal)) this.circumstances = "";
        return { route: undefined, problem: reasonOf(error) };
      },
    );
    if (asked !== this.asked) return;
    Object.assign(this, answer, { isAsking: false });
    this.onChange();
  }

  draw(pen: Pen): void {
    if (this.route) pen.lines([this.route.line], { stroke: colourOf("route"), width: 4, dash: [8, 8] });
    this.picks.forEach(({ at }, i) => {
      pen.label(at, String(i + 1), colourOf("route"), "#fff");
    });
  }
}

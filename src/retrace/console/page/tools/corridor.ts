import { command } from "../api.js";
import { button, input, onClick, onSubmit, setText } from "../dom.js";
import { beside, type Point } from "../geometry.js";
import type { Pick } from "../network.js";
import type { Pen } from "../pen.js";
import type { Setup, State } from "../types.js";
import { metres } from "../words.js";
import { type Bench, Chain, type Tool } from "./tool.js";

/** An empty field restores the default, which the server takes a negative number for. */
const valueOf = (id: string) => (input(id).value === "" ? -1 : input(id).valueAsNumber);

export class CorridorTool implements Tool {
  private usualWidth = 0;
  private readonly chain = new Chain(() => {
    this.bench.view.redraw("live");
  });

  constructor(private readonly bench: Bench) {
    onSubmit("corridor-form", async () => {
      const paint = { left: valueOf("corridor-left"), right: valueOf("corridor-right"), speed: valueOf("corridor-speed") };
      if (await command("goals", { ...this.goal, ...paint })) await this.set([]);
    });
    onClick("corridor-clear", () => this.set([]));
  }

  tap(at: Point): void {
    const picked = this.bench.pick(at);
    if (picked) void this.set([...this.chain.picks, picked]);
  }

  show(_state: State, { corridor }: Setup): void {
    const { route, problem } = this.chain;
    this.usualWidth = corridor;
    input("corridor-left").placeholder = input("corridor-right").placeholder = String(corridor);
    const help = route
      ? `${metres(route.length)} chosen. Left and right are as seen from the first point. An empty field restores its default.`
      : "Tap the two ends of a stretch, then set how far the robot may leave it, and how fast it may go.";
    setText("corridor-help", problem || help);
    button("corridor-apply").disabled = !route;
  }

  draw(pen: Pen): void {
    const line = this.chain.route?.line ?? [];
    const width = (id: string) => (valueOf(id) < 0 ? this.usualWidth : valueOf(id));
    const band = [...beside(line, width("corridor-left")), ...beside(line, -width("corridor-right")).reverse()];
    pen.lines([band], { fill: "#2563eb22", stroke: "#2563eb" });
    this.chain.draw(pen);
  }

  putDown(): void {
    void this.set([]);
  }

  private get goal() {
    return { do: "paint", through: this.chain.targets };
  }

  private set(picks: Pick[]): Promise<void> {
    return this.chain.set(picks, () => (picks.length > 1 ? this.goal : undefined));
  }
}

import { command } from "../api.js";
import { button, element, input, make, onClick, quietButton, setNote, setText } from "../dom.js";
import type { Point } from "../geometry.js";
import type { Pick } from "../network.js";
import type { Pen } from "../pen.js";
import { duration, metres } from "../words.js";
import { type Bench, Chain, type Tool } from "./tool.js";

export class RepeatTool implements Tool {
  private readonly chain = new Chain(() => {
    this.showChain();
  });

  constructor(private readonly bench: Bench) {
    onClick("repeat-go", async () => {
      button("repeat-go").disabled = true;
      const isTaken = await command("goals", this.goal);
      await this.set(isTaken ? [] : this.chain.picks);
    });
    onClick("repeat-clear", () => this.set([]));
    input("laps").addEventListener("change", () => void this.set(this.chain.picks));
    this.showChain();
  }

  tap(at: Point): void {
    const picked = this.bench.pick(at);
    if (picked) void this.set([...this.chain.picks, picked]);
  }

  draw(pen: Pen): void {
    this.chain.draw(pen);
  }

  /** A route that was previewed earlier may no longer be the one that the robot would take. */
  putDown(): void {
    void this.set([]);
  }

  private get goal() {
    return { do: "repeat", to: this.chain.targets, laps: input("laps").valueAsNumber || 1 };
  }

  private set(picks: Pick[]): Promise<void> {
    return this.chain.set(picks, () => (picks.length > 0 ? this.goal : undefined));
  }

  private showChain(): void {
    const { picks, route, problem } = this.chain;
    setText("repeat-help", picks.length > 0 ? "Tap more points, or go." : "Tap the places or points to drive through, in order.");
    const rows = picks.map((pick, i) => {
      const row = make("li");
      const remove = quietButton("Remove", () => this.set(picks.filter((other) => other !== pick)));
      row.append(make("b", String(i + 1), "number"), make("span", pick.name ?? "A point on the way"), remove);
      return row;
    });
    element("waypoints").replaceChildren(...rows);
    setNote("preview", route ? `${metres(route.length)}, about ${duration(route.time)}` : problem, route ? "" : "warn");
    button("repeat-go").disabled = !route;
    button("repeat-clear").disabled = picks.length === 0;
    element("laps-label").hidden = picks.length < 2;
    if (picks.length === 0) input("laps").value = "1";
    this.bench.view.redraw("live");
  }
}

import { order } from "../api.js";
import { button, input, numbered, onClick, quietButton, rowOf, setNote, showList } from "../dom.js";
import type { Point } from "../geometry.js";
import type { Pick } from "../network.js";
import type { Pen } from "../pen.js";
import type { State } from "../types.js";
import { duration, metres } from "../words.js";
import { type Bench, Chain, type Tool } from "./tool.js";

export class RepeatTool implements Tool {
  private readonly chain: Chain = new Chain(
    () => (this.chain.picks.length > 0 ? this.goal : undefined),
    () => {
      this.showChain();
    },
  );

  constructor(private readonly bench: Bench) {
    const go = (urgent: boolean) => async () => {
      if (!input("laps").reportValidity()) return;
      if (await order({ ...this.goal, urgent })) bench.open("now");
    };
    onClick("repeat-go", go(false));
    onClick("repeat-urgent", go(true));
    onClick("repeat-clear", () => {
      this.putDown();
    });
    onClick("wait-add", async () => {
      if (await order({ do: "wait", seconds: 10 })) bench.open("now");
    });
    bench.onChosen("repeat-place", (picked) => {
      this.add(picked);
    });
    this.showChain();
  }

  tap(at: Point): void {
    this.add(this.bench.pick(at));
  }

  show({ network, pose, queue }: State): void {
    this.bench.offerPlaces("repeat-place");
    button("repeat-urgent").hidden = queue.length === 0;
    this.chain.follow(network.revision, pose?.map((value) => Math.round(2 * value)), queue.map(({ id }) => id), input("laps").value);
  }

  draw(pen: Pen): void {
    this.chain.draw(pen);
  }

  putDown(): void {
    input("laps").value = "1";
    this.chain.set([]);
  }

  private get goal() {
    return { do: "repeat", to: this.chain.targets, laps: input("laps").valueAsNumber || 1 };
  }

  private add(picked?: Pick): void {
    if (picked) this.chain.set([...this.chain.picks, picked]);
  }

  private showChain(): void {
    const { picks, route, problem } = this.chain;
    showList("waypoints", picks, ({ name = "A point on the way" }, i) => {
      const remove = quietButton("Remove", name, () => {
        this.chain.set(this.chain.picks.filter((_, other) => other !== i));
      });
      return numbered(rowOf(name, "", remove), i);
    });
    const help = picks.length > 0 ? "Finding the way…" : "Tap the places or points to drive through, in order.";
    setNote("preview", route ? `${metres(route.length)}, about ${duration(route.time)}` : problem || help, problem ? "warn" : "");
    button("repeat-go").disabled = button("repeat-urgent").disabled = !route;
    button("repeat-clear").disabled = picks.length === 0;
    this.bench.view.redraw("live");
  }
}

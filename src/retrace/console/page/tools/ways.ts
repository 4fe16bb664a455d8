import { call, order } from "../api.js";
import { button, element, input, onClick, onSubmit, quietButton, rowOf, select, setText, showList } from "../dom.js";
import { beside, type Point } from "../geometry.js";
import type { Pick } from "../network.js";
import { ask } from "../notices.js";
import { colourOf, type Pen } from "../pen.js";
import type { Goal, Rule, Setup, StaleWay, State } from "../types.js";
import { metres, ruleInWords, sentence } from "../words.js";
import { showUndo } from "./places.js";
import { type Bench, Chain, type Tool } from "./tool.js";

const NUMBERS = ["left", "right", "speed"];
const SWITCHES = ["one_way", "no_leaving", "no_turning", "no_reversing"];
const LIFTED = { left: -1, right: -1, speed: -1, tags: [], gate: "", ...Object.fromEntries(SWITCHES.map((key) => [key, false])) };

/** Only what the operator has filled in, so that the stretch keeps its other rules. */
function rulesGiven(): Record<string, unknown> {
  const rules: Record<string, unknown> = {};
  for (const key of NUMBERS) if (input(`rule-${key}`).value) rules[key] = input(`rule-${key}`).valueAsNumber;
  for (const key of SWITCHES) if (select(`rule-${key}`).value) rules[key] = select(`rule-${key}`).value === "on";
  const tags = input("rule-tags").value.split(",").map((tag) => tag.trim()).filter(Boolean);
  if (tags.length > 0) rules.tags = tags;
  if (input("rule-gate").value.trim()) rules.gate = input("rule-gate").value.trim();
  return rules;
}

/** Rules on stretches, closures and removals. */
export class WaysTool implements Tool {
  private usualWidth = 0;
  private stale: StaleWay[] = [];
  private staleOf = "";
  private readonly chain: Chain = new Chain(
    () => (this.chain.picks.length > 1 ? { do: "paint", through: this.chain.targets } : undefined),
    () => {
      this.bench.view.redraw("live");
    },
  );

  constructor(private readonly bench: Bench) {
    onSubmit("rule-form", () => this.apply({ do: "paint", ...rulesGiven() }));
    onClick("rule-lift", () => this.apply({ do: "paint", ...LIFTED }));
    onClick("way-close", () => this.apply({ do: "close", ...(input("close-hours").value ? { seconds: 3600 * input("close-hours").valueAsNumber } : {}) }));
    onClick("way-open", () => this.apply({ do: "open" }));
    onClick("way-remove", async () => (await ask("Take this way out of the network? Undo brings it back.", "Remove")) && this.apply({ do: "remove" }));
    onClick("ways-clear", () => {
      this.putDown();
    });
    bench.onChosen("ways-place", (picked) => {
      this.add(picked);
    });
  }

  tap(at: Point): void {
    this.add(this.bench.pick(at));
  }

  show({ network, stale }: State, { corridor }: Setup): void {
    const { picks, route, problem } = this.chain;
    this.usualWidth = corridor;
    showUndo(this.bench);
    this.bench.offerPlaces("ways-place");
    this.chain.follow(network.revision);
    const help = route ? `${metres(route.length)} chosen. Left and right are as seen from point 1.` : "Tap the two ends of a stretch to give it rules, close it or remove it.";
    setText("ways-help", problem || help);
    element("rule-form").hidden = !route;
    button("ways-clear").disabled = picks.length === 0;
    button("way-remove").hidden = !route && picks.length !== 1;
    setText("way-remove", route ? "Remove this stretch" : "Remove this way, up to its junctions");
    showList("rules", picks.length > 0 ? [] : this.bench.network.rules, (rule) => this.rowOf(rule));
    showList("stale-ways", picks.length > 0 ? [] : this.stale, ({ advice, days, words }) =>
      rowOf(advice === "teach" ? "Changed: teach it again" : `Not driven for ${days.toFixed(0)} days`, words));
    void this.followStale(`${network.revision} ${stale}`);
  }

  draw(pen: Pen): void {
    pen.lines(this.stale.map(({ line }) => line), { stroke: colourOf("stale"), width: 12 });
    const line = this.chain.route?.line ?? [];
    const width = (id: string) => (input(id).value ? input(id).valueAsNumber : this.usualWidth);
    pen.lines([[...beside(line, width("rule-left")), ...beside(line, -width("rule-right")).reverse()]], { fill: "#2563eb22", stroke: "#2563eb" });
    this.chain.draw(pen);
  }

  putDown(): void {
    for (const field of element("rule-form").querySelectorAll<HTMLInputElement | HTMLSelectElement>("input, select")) field.value = "";
    this.chain.set([]);
  }

  private add(picked?: Pick): void {
    if (picked) this.chain.set([...this.chain.picks, picked]);
  }

  private async apply(goal: Goal): Promise<void> {
    if (await order({ ...goal, through: this.chain.targets })) this.putDown();
  }

  private async followStale(circumstances: string): Promise<void> {
    if (this.staleOf === circumstances) return;
    this.staleOf = circumstances;
    await call<{ stale: StaleWay[] }>("stale").then(({ stale }) => (this.stale = stale), () => (this.staleOf = ""));
  }

  private rowOf(rule: Rule): HTMLElement {
    const choose = quietButton("Change", rule.words, () => {
      const [from, to] = [rule.line[0], rule.line.at(-1)];
      if (from && to) this.chain.set([{ spot: rule.from, at: from }, { spot: rule.to, at: to }]);
    });
    return rowOf(sentence(ruleInWords(rule)), rule.words, choose);
  }
}

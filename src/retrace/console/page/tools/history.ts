import { call, reasonOf, request } from "../api.js";
import { element, onClick, quietButton, rowOf, saveFile, select, showList } from "../dom.js";
import { toast } from "../notices.js";
import { colourOf, type Pen } from "../pen.js";
import type { Happening } from "../types.js";
import { moment, sentence } from "../words.js";
import type { Bench, Tool } from "./tool.js";

const FETCH_PERIOD = 1000;
const KEPT = 1000;
const LISTED = 100;

/** What the robot did, newest first, with each stop marked on the map. */
export class HistoryTool implements Tool {
  private events: Happening[] = [];
  private chosen?: Happening;
  private dueAt = 0;

  constructor(private readonly bench: Bench) {
    onClick("history-save", async () => {
      try {
        saveFile("history.csv", await (await request("history?format=csv", {})).blob());
      } catch (error) {
        toast(reasonOf(error));
      }
    });
  }

  show(): void {
    const kind = select("history-kind").value;
    const listed = this.events.filter((event) => !kind || event.kind === kind).slice(-LISTED).reverse();
    element("no-events").hidden = listed.length > 0;
    showList("events", listed, (event) => this.rowOf(event));
    if (performance.now() >= this.dueAt) void this.fetch();
  }

  draw(pen: Pen): void {
    for (const { kind, at } of this.events) {
      if (kind === "stop" && at) pen.circle(at, 7, { fill: colourOf("obstacle"), stroke: "#fff", width: 2 });
      if (kind === "intervention" && at) pen.circle(at, 9, { stroke: colourOf("obstacle"), width: 2 });
    }
    if (this.chosen?.at) pen.circle(this.chosen.at, 15, { stroke: colourOf("accent"), width: 3 });
  }

  /** A server that keeps no state counts from nothing after a restart. */
  putDown(): void {
    this.events = [];
    this.chosen = undefined;
  }

  private async fetch(): Promise<void> {
    this.dueAt = Infinity;
    await call<{ events: Happening[] }>(`history?since=${this.events.at(-1)?.number ?? 0}&last=${KEPT}`).then(
      ({ events }) => (this.events = [...this.events, ...events].slice(-KEPT)),
      () => (this.events = []),
    );
    this.dueAt = performance.now() + FETCH_PERIOD;
  }

  private rowOf(event: Happening): HTMLElement {
    const { kind, what, time, place, at } = event;
    const row = rowOf(sentence(kind === "stop" ? `stopped: ${what}` : what), [moment(time), place].filter(Boolean).join(" · "));
    row.dataset.kind = kind;
    if (!at || !["stop", "detour", "intervention"].includes(kind)) return row;
    row.append(quietButton("Show", what, () => {
      this.chosen = event;
      this.bench.view.centreOn(at);
    }));
    return row;
  }
}

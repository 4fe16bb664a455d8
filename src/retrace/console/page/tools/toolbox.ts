import { element, setNote } from "../dom.js";
import { CorridorTool } from "./corridor.js";
import { LocateTool } from "./locate.js";
import { ObstaclesTool } from "./obstacles.js";
import { PlacesTool } from "./places.js";
import { RepeatTool } from "./repeat.js";
import { TeachTool } from "./teach.js";
import type { Bench, Tool } from "./tool.js";

/** One panel is always open. A tool with no panel takes over the map until it is put down. */
export class Toolbox {
  readonly tools: Record<string, Tool>;
  private panel = "teach";
  private inHand = "teach";

  constructor(private readonly bench: Bench) {
    this.tools = {
      teach: new TeachTool(bench),
      repeat: new RepeatTool(bench),
      places: new PlacesTool(bench),
      corridor: new CorridorTool(bench),
      obstacles: new ObstaclesTool(bench),
      locate: new LocateTool(bench, () => {
        this.take(this.panel);
      }),
    };
    for (const control of document.querySelectorAll<HTMLElement>("[data-tool]")) {
      control.addEventListener("click", () => {
        const name = control.dataset.tool ?? this.panel;
        this.take(name === this.inHand ? this.panel : name);
      });
    }
    this.take(this.panel);
  }

  take(name: string): void {
    const tool = this.tools[name] ?? {};
    if (tool.prompt === undefined) {
      if (name !== this.panel) this.tools[this.panel]?.putDown?.();
      this.panel = name;
    }
    this.inHand = name;
    this.bench.view.gestures = tool;
    this.bench.view.redraw("live");
    setNote("prompt", tool.prompt ?? "");
    element("map").classList.toggle("picking", name !== "teach");
    for (const control of document.querySelectorAll<HTMLElement>("[data-tool]")) {
      control.setAttribute("aria-pressed", String([name, this.panel].includes(control.dataset.tool ?? "")));
    }
    for (const panel of document.querySelectorAll<HTMLElement>("[data-panel]")) {
      panel.hidden = panel.dataset.panel !== this.panel;
    }
  }
}

import { element, setNote } from "../dom.js";
import { dropQuestion } from "../notices.js";
import type { Pen } from "../pen.js";
import type { Setup, State } from "../types.js";
import { HistoryTool } from "./history.js";
import { LocateTool } from "./locate.js";
import { NowTool } from "./now.js";
import { ObstaclesTool } from "./obstacles.js";
import { PlacesTool } from "./places.js";
import { RepeatTool } from "./repeat.js";
import { RobotTool } from "./robot.js";
import { RoutesTool } from "./routes.js";
import { TeachTool } from "./teach.js";
import type { Bench, Tool } from "./tool.js";
import { WaysTool } from "./ways.js";

const WATCHERS_SCREENS = ["now", "robot", "history"];

/**
 * One screen is always open, and the browser's Back and reload know which. A tool with no screen
 * takes over the map until it is put down.
 */
export class Toolbox {
  private readonly tools: Record<string, Tool | undefined>;
  private screen = "";
  private inHand = "";
  private latest?: [State, Setup];

  constructor(private readonly bench: Bench) {
    this.tools = {
      now: new NowTool(bench),
      teach: new TeachTool(bench),
      repeat: new RepeatTool(bench),
      places: new PlacesTool(bench),
      ways: new WaysTool(bench),
      routes: new RoutesTool(bench),
      robot: new RobotTool(bench),
      locate: new LocateTool(bench),
      history: new HistoryTool(bench),
      obstacles: new ObstaclesTool(bench),
    };
    bench.open = (name) => {
      if (name !== this.screen && this.tools[name]?.prompt === undefined) history.pushState(name, "");
      this.take(name);
    };
    for (const control of document.querySelectorAll<HTMLElement>("[data-tool]")) {
      control.addEventListener("click", () => {
        const name = control.dataset.tool ?? this.screen;
        bench.open(name === this.inHand ? this.screen : name);
      });
    }
    const restore = () => {
      this.take(typeof history.state === "string" && history.state in this.tools ? history.state : "now");
    };
    addEventListener("popstate", restore);
    restore();
  }

  show(state: State, setup: Setup): void {
    this.latest = [state, setup];
    if (!setup.may_command && !WATCHERS_SCREENS.includes(this.inHand)) this.take("now");
    for (const name of new Set([this.screen, this.inHand])) this.tools[name]?.show?.(state, setup);
  }

  draw(pen: Pen): void {
    this.tools[this.screen]?.draw?.(pen);
  }

  private take(name: string): void {
    const tool = this.tools[name] ?? {};
    if (tool.prompt === undefined && name !== this.screen) {
      this.tools[this.screen]?.putDown?.();
      dropQuestion();
      this.screen = name;
      element("panels").scrollTop = 0;
    }
    this.inHand = name;
    this.bench.view.gestures = tool;
    this.bench.view.redraw("live");
    setNote("prompt", tool.prompt ?? "");
    element("map").classList.toggle("picking", tool.tap !== undefined);
    for (const control of document.querySelectorAll<HTMLElement>("[data-tool]")) {
      const names = `${control.dataset.tool ?? ""} ${control.dataset.also ?? ""}`.split(" ");
      control.setAttribute("aria-pressed", String(names.includes(name) || names.includes(this.screen)));
    }
    for (const panel of document.querySelectorAll<HTMLElement>("[data-panel]")) {
      panel.hidden = !panel.dataset.panel?.split(" ").includes(this.screen);
    }
    if (this.latest) this.show(...this.latest);
  }
}

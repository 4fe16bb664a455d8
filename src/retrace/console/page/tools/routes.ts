import { order } from "../api.js";
import { element, input, numbered, onClick, onSubmit, quietButton, rowOf, select, setText, showList } from "../dom.js";
import type { Point } from "../geometry.js";
import type { Pick } from "../network.js";
import { ask, toast } from "../notices.js";
import type { Pen } from "../pen.js";
import type { Schedule, State, Step } from "../types.js";
import { moment, stepInWords } from "../words.js";
import { showUndo } from "./places.js";
import { type Bench, Chain, type Tool } from "./tool.js";

const UNITS: Record<string, string | undefined> = { wait: "Seconds", ask: "Action", face: "Degrees", cover: "Tag" };

function stepGiven(): Step | undefined {
  const kind = select("step-kind").value;
  const text = input("step-value").value.trim();
  if (!text) return undefined;
  if (kind === "ask" || kind === "cover") return kind === "ask" ? { ask: text } : { cover: text };
  const number = Number(text.replace(",", "."));
  if (!Number.isFinite(number)) return undefined;
  return kind === "wait" ? { wait: number } : { face: ((number % 360) * Math.PI) / 180 };
}

function scheduleRow({ name, next, goal: { route = "", every, from, until, zone } }: Schedule): HTMLElement {
  const hours = until === undefined ? `from ${from}` : `${from} to ${until}`;
  const end = quietButton("End", `the schedule ${name}`, () => order({ do: "unschedule", name }));
  return rowOf(`${route} every ${every / 60} min, ${hours}`, `${zone} time. Next: ${moment(next)}`, end);
}

/** Named routes, their steps and their schedules. */
export class RoutesTool implements Tool {
  private form: "route-home" | "route-form" | "schedule-form" = "route-home";
  private name = "";
  private steps: Step[] = [];
  private readonly chain = new Chain(
    () => (this.steps.length > 0 ? { do: "repeat", steps: this.steps } : undefined),
    () => {
      this.bench.view.redraw("live");
    },
  );

  constructor(private readonly bench: Bench) {
    onClick("route-new", () => {
      this.edit("", []);
    });
    for (const id of ["route-back", "schedule-back"]) {
      onClick(id, () => {
        this.putDown();
      });
    }
    onClick("step-add", () => {
      const step = stepGiven();
      if (step === undefined) toast(`Give the ${UNITS[select("step-kind").value]?.toLowerCase() ?? ""} first`);
      else this.steps = [...this.steps, step];
      input("step-value").value = "";
    });
    onSubmit("route-form", () => this.saveRoute(input("route-name").value.trim()));
    onSubmit("schedule-form", () => this.saveSchedule());
    bench.onChosen("route-place", (picked) => {
      this.add(picked);
    });
  }

  tap(at: Point): void {
    if (this.form === "route-form") this.add(this.bench.pick(at));
  }

  show({ network, schedules = [] }: State): void {
    showUndo(this.bench);
    for (const id of ["route-home", "route-form", "schedule-form"]) element(id).hidden = id !== this.form;
    this.bench.offerPlaces("route-place");
    this.chain.follow(network.revision, this.steps);
    setText("step-unit", UNITS[select("step-kind").value] ?? "");
    setText("schedule-help", `The robot will set off on ${this.name} by itself, by the site's time.`);
    showList("routes", this.bench.network.routes, ({ name, steps }) => this.routeRow(name, steps));
    showList("schedules", schedules, scheduleRow);
    showList("steps", this.steps, (step, i) => {
      const remove = quietButton("Remove", stepInWords(step), () => (this.steps = this.steps.filter((_, other) => other !== i)));
      return numbered(rowOf(stepInWords(step), "", remove), i);
    });
  }

  draw(pen: Pen): void {
    if (this.steps.length > 0) this.chain.draw(pen);
  }

  putDown(): void {
    this.form = "route-home";
    this.steps = [];
  }

  private add(picked?: Pick): void {
    if (picked) this.steps = [...this.steps, picked.name ?? picked.spot];
  }

  private edit(name: string, steps: Step[]): void {
    input("route-name").value = this.name = name;
    this.steps = steps;
    this.form = "route-form";
  }

  private async saveRoute(name: string): Promise<void> {
    const isTaken = name !== this.name && this.bench.network.routes.some((route) => route.name.normalize() === name.normalize());
    if (isTaken && !(await ask(`A route is called ${name} already. Replace it?`, "Replace it"))) return;
    if (await order({ do: "route", name, steps: this.steps })) this.putDown();
  }

  private async saveSchedule(): Promise<void> {
    const from = input("schedule-from").value;
    const timetable = { every: 60 * input("schedule-every").valueAsNumber, from, until: input("schedule-until").value || undefined };
    if (await order({ do: "schedule", name: `${this.name} from ${from}`, route: this.name, ...timetable })) this.putDown();
  }

  private routeRow(name: string, steps: Step[]): HTMLElement {
    const run = quietButton("Run", name, async () => {
      if (await order({ do: "repeat", route: name })) this.bench.open("now");
    });
    const schedule = quietButton("Schedule", name, () => Object.assign(this, { name, form: "schedule-form" }));
    const edit = quietButton("Edit", name, () => {
      this.edit(name, steps);
    });
    const forget = quietButton("Forget", name, () => order({ do: "unroute", name }));
    return rowOf(name, steps.slice(0, 12).map(stepInWords).join(" › "), run, schedule, edit, forget);
  }
}

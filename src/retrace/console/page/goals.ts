import { order } from "./api.js";
import { make, quietButton, setText, showList } from "./dom.js";
import { orderInWords } from "./fleet.js";
import type { Fleet, GoalReport, State } from "./types.js";
import { duration, goalInWords, metres, sentence } from "./words.js";

const ENDED_SHOWN = 3;
const isListed = ({ goal, stage }: GoalReport) => ["teach", "repeat", "wait", "charge", "calibrate"].includes(goal.do) || (goal.do === "here" && stage === "failed");

function detailOf({ stage, reason, residual, goal }: GoalReport, ahead: number): string {
  if (reason) return sentence(reason);
  if (stage === "done" && residual) return `Done, ${(100 * Math.hypot(residual.ahead, residual.left)).toFixed(1)} cm from the place`;
  if (stage === "queued") return (goal.urgent ? "Urgent; " : "") + (ahead <= 1 ? "next" : `after ${ahead} others`);
  return stage === "active" ? "under way" : stage;
}

function rowOfOrder(fleetOrder: NonNullable<Fleet["order"]>): HTMLElement {
  const row = make("li");
  const title = `The fleet's order ${fleetOrder.id}`;
  const control = quietButton("Cancel", title, () => order({ do: "cancel" }));
  control.classList.add("commands");
  row.dataset.stage = "active";
  row.append(make("b", title), make("p", orderInWords(fleetOrder)), control);
  return row;
}

export class Goals {
  private active?: { detail: HTMLElement; bar: HTMLProgressElement };

  constructor(private readonly openTeach: () => void) {}

  show({ queue, ended, hint, route, fleet }: State): void {
    const reports = [...(fleet?.order ? [fleet.order] : []), ...queue, ...(hint ? [hint] : []), ...ended.filter(isListed).slice(-ENDED_SHOWN).reverse()];
    showList("goals", reports, (report, index) => ("goal" in report ? this.rowOf(report, index) : rowOfOrder(report)));
    if (!this.active?.bar.isConnected) return;
    this.active.bar.hidden = route === null;
    this.active.bar.value = route ? 1 - route.distance_left / (route.length || 1) : 0;
    setText(this.active.detail, route ? `${metres(route.distance_left)} and ${duration(route.time_left)} to go` : "Under way");
  }

  private rowOf(report: GoalReport, index: number): HTMLElement {
    const { id, stage, goal } = report;
    const row = make("li");
    const title = `${id}. ${goalInWords(report)}`;
    const detail = make("p", sentence(detailOf(report, index)));
    row.dataset.stage = stage;
    row.append(make("b", title), detail);
    if (goal.do === "here" || !["queued", "active", "suspended"].includes(stage)) return row;
    // A teach is kept or discarded, and its screen has a button for each.
    const isTeaching = goal.do === "teach" && stage === "active";
    const control = isTeaching ? quietButton("End…", title, this.openTeach) : quietButton("Cancel", title, () => order({ do: "cancel", goal: id }));
    control.classList.add("commands");
    row.append(control);
    if (stage === "active") {
      this.active = { detail, bar: make("progress") };
      this.active.bar.setAttribute("aria-label", "Progress");
      row.append(this.active.bar);
    }
    return row;
  }
}

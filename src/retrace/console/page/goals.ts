import { command } from "./api.js";
import { button, element, make, onClick, quietButton, setText } from "./dom.js";
import type { Goal, GoalReport, State } from "./types.js";
import { duration, metres, sentence } from "./words.js";

const ENDED_SHOWN = 3;
const isListed = ({ goal }: GoalReport) => ["teach", "repeat", "wait", "here"].includes(goal.do);

function titleOf({ do: kind, to, laps = 1, seconds = 0 }: Goal): string {
  if (kind === "teach") return "Teach a way";
  if (kind === "here") return "Find the robot where you said";
  if (kind === "wait") return `Wait ${duration(seconds)}`;
  const names = to?.map((target, i) => (typeof target === "string" ? target : `point ${i + 1}`));
  return (names ? `Drive to ${names.join(", ")}` : "Repeat the last teach") + (laps > 1 ? `, ${laps} laps` : "");
}

/** Rows are made anew only when the list changes, as a button that is replaced loses its click. */
export class Goals {
  private listed = "";
  private isPaused = false;
  private active?: { detail: HTMLElement; bar: HTMLProgressElement };

  constructor() {
    onClick("wait-add", () => command("goals", { do: "wait", seconds: 10 }));
    onClick("pause", () => command("goals", { do: this.isPaused ? "resume" : "pause" }));
  }

  show({ queue, ended, hint, paused, route }: State): void {
    const reports = [...(hint ? [hint] : []), ...queue, ...ended.filter(isListed).slice(-ENDED_SHOWN).reverse()];
    const listed = JSON.stringify(reports);
    if (listed !== this.listed) {
      this.listed = listed;
      this.active = undefined;
      element("goals").replaceChildren(...reports.map((report) => this.rowOf(report)));
      element("no-goals").hidden = reports.length > 0;
    }
    this.isPaused = paused;
    setText("pause", paused ? "Resume" : "Pause");
    button("pause").hidden = !paused && (queue.length === 0 || queue[0]?.goal.do === "teach");
    if (!this.active) return;
    this.active.bar.hidden = route === null;
    if (route === null) return;
    this.active.bar.value = 1 - route.distance_left / (route.length || 1);
    setText(this.active.detail, `${metres(route.distance_left)} and ${duration(route.time_left)} to go`);
  }

  private rowOf({ id, stage, reason, goal }: GoalReport): HTMLElement {
    const row = make("li");
    const detail = make("p", sentence(reason || (stage === "active" ? "under way" : stage)));
    row.dataset.stage = stage;
    row.append(make("b", titleOf(goal)), detail);
    if (goal.do === "here") return row;
    if (stage === "queued" || stage === "active") {
      row.append(quietButton("Cancel", () => command("goals", { do: "cancel", goal: id })));
    }
    if (stage === "active") {
      this.active = { detail, bar: make("progress") };
      row.append(this.active.bar);
    }
    return row;
  }
}

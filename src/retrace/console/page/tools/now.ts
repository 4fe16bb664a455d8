import { order } from "../api.js";
import { element, onClick, setNote, setText } from "../dom.js";
import { fleetInWords } from "../fleet.js";
import { Goals } from "../goals.js";
import { ask } from "../notices.js";
import { release } from "../stop.js";
import type { Setup, State } from "../types.js";
import { moment } from "../words.js";
import type { Bench, Tool } from "./tool.js";

type Action = [label: string, act: () => unknown];

/** A press this soon after the button has changed was meant for what it said before, ms. */
const CHANGE_TIME = 400;

/** The first screen: the next sensible action, and the goals. */
export class NowTool implements Tool {
  private readonly goals: Goals;
  private action?: Action;
  private changedAt = 0;

  constructor(private readonly bench: Bench) {
    this.goals = new Goals(() => {
      bench.open("teach");
    });
    onClick("next", () => (performance.now() - this.changedAt > CHANGE_TIME ? this.action?.[1]() : undefined));
  }

  show(state: State, setup: Setup): void {
    const action = this.nextAction(state);
    if (this.action && action[0] !== this.action[0]) this.changedAt = performance.now();
    this.action = action;
    setText("next", action[0]);
    element("watching").hidden = setup.may_command;
    const next = state.schedules?.map((schedule) => schedule.next).sort()[0];
    const work = [state.tags.length > 0 && `Now on: ${state.tags.join(", ")}`, next && `Next scheduled start: ${moment(next)}`];
    setNote("work", state.queue.length === 0 || state.tags.length > 0 ? work.filter(Boolean).join(". ") : "");
    setNote("fleet", state.fleet ? fleetInWords(state.fleet) : "");
    this.goals.show(state);
  }

  putDown(): void {
    this.action = undefined;
  }

  private nextAction({ stop, gate, action, paused, queue, sensors, pose, calibrated, fleet }: State): Action {
    const open = (label: string, screen: string): Action => [
      label,
      () => {
        this.bench.open(screen);
      },
    ];
    const kind = queue[0]?.goal.do;
    if (stop.console) return ["Release the stop", release];
    if (kind === "teach") return open("Go on with the teach", "teach");
    if (paused) return ["Resume", () => order({ do: "resume" })];
    if (gate && !gate.granted) return [`Grant the gate ${gate.name}`, () => order({ do: "grant", gate: gate.name })];
    if (action) {
      const answer = async () => (await ask(`Is ${action.name} done? The robot will go on.`, "It is done")) && order({ do: "answer", action: action.id });
      return [`Say that ${action.name} is done…`, answer];
    }
    if ((kind !== undefined || fleet?.order) && (pose || kind === "calibrate")) return ["Pause", () => order({ do: "pause" })];
    if (stop.robot || Object.values(sensors).some(({ health }) => health === "failed")) return open("Check the robot", "robot");
    if (!this.bench.network.hasWays) return calibrated ? open("Teach a way", "teach") : open("Check and calibrate the robot", "robot");
    return pose ? open("Send the robot", "repeat") : open("Say where the robot is", "locate");
  }
}

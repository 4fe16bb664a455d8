import { call, order } from "../api.js";
import { button, make, onClick, rowOf, saveFile, showList } from "../dom.js";
import { ask } from "../notices.js";
import type { Learned, State } from "../types.js";
import { metres, percent, sentence } from "../words.js";
import type { Bench, Tool } from "./tool.js";

type Check = [name: string, health: string, words: string];

const FETCH_PERIOD = 2000;

/** Each sensor, and all else that must be right before the robot works. */
function checksOf({ sensors, calibrated, place, battery, stop }: State, hasWays: boolean): Check[] {
  const checks = Object.entries(sensors).map(([name, { health, reason }]): Check => [name, health, reason ? `${health}: ${reason}` : health]);
  if (stop.robot) checks.push(["its own stop", "failed", "is engaged; release it on the robot"]);
  checks.push(calibrated ? ["timing", "good", "measured"] : ["timing", "degraded", "not measured yet, so it drives slowly at first. Calibrate it"]);
  if (hasWays) checks.push(place === null ? ["place", "degraded", "not known"] : ["place", "good", place]);
  if (battery) checks.push(["battery", "good", percent(battery.level) + (battery.range === null ? "" : `, enough for ${metres(battery.range)}`)]);
  return checks;
}

export class RobotTool implements Tool {
  private learned: Learned = { learned: [], file: null };
  private fetchedAt = -Infinity;

  constructor(private readonly bench: Bench) {
    onClick("calibrate", async () => {
      const question = "The robot will drive to and fro and turn for about a minute. Has it 4 m of free space ahead?";
      return (await ask(question, "Calibrate")) && order({ do: "calibrate" });
    });
    onClick("charge", () => order({ do: "charge" }));
    onClick("robot-file", () => {
      saveFile("robot.calibrated.yaml", new Blob([this.learned.file ?? ""]));
    });
  }

  show(state: State): void {
    const { network } = this.bench;
    showList("sensors", checksOf(state, network.hasWays), ([name, health, words]) => {
      const item = make("li");
      item.dataset.health = health;
      item.append(make("b", sentence(name)), ` ${words}`);
      return item;
    });
    button("calibrate").disabled = state.queue.length > 0;
    button("charge").hidden = !state.battery || !network.places.some(({ charger }) => charger);
    button("robot-file").hidden = this.learned.file === null;
    showList("learned", this.learned.learned, ({ name, unit, measured, sigma }) => rowOf(name, "", make("b", `${measured.toFixed(3)} ± ${sigma.toFixed(3)} ${unit}`)));
    if (performance.now() - this.fetchedAt < FETCH_PERIOD) return;
    this.fetchedAt = performance.now();
    call<Learned>("robot").then((learned) => (this.learned = learned), () => undefined);
  }
}

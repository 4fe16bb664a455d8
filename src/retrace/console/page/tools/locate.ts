import { order } from "../api.js";
import { numbered, quietButton, rowOf, setNote, showList } from "../dom.js";
import type { Point } from "../geometry.js";
import type { State, Target } from "../types.js";
import { atPlace, sentence } from "../words.js";
import type { Bench, Tool } from "./tool.js";

/** Tells a robot where it is, and shows what it makes of that. */
export class LocateTool implements Tool {
  /** The answers up to this goal's are older than the operator's question. */
  private asked = Infinity;
  private wasRefused = false;
  private lastId = 0;
  private rivals: State["rivals"] = [];

  constructor(private readonly bench: Bench) {
    bench.onChosen("locate-place", ({ spot }) => this.tell(spot));
  }

  tap(at: Point): void {
    const picked = this.bench.pick(at);
    if (picked) void this.tell(picked.spot);
  }

  show({ rivals, hint, ended, place }: State): void {
    this.bench.offerPlaces("locate-place");
    this.lastId = Math.max(0, ...ended.map(({ id }) => id));
    showList("rivals", rivals.map(({ words, facing }) => ({ words, facing })), ({ words, facing }, i) => {
      const choose = quietButton("It is here", words, () => this.tellRival(i));
      return numbered(rowOf(sentence(words), `Facing ${facing} the teach`, choose), i);
    });
    this.rivals = rivals;
    const answer = ended.filter(({ id, goal }) => goal.do === "here" && id > this.asked).at(-1);
    const help = `${rivals.length > 0 ? "Choose one of the places that fit, or tap" : "Tap"} the way where the robot stands. It checks before it believes you.`;
    if (hint || (!answer && this.asked < Infinity && !this.wasRefused)) setNote("locate-answer", "Checking…");
    else if (!answer) setNote("locate-answer", help);
    else if (answer.stage === "done" && place !== null) setNote("locate-answer", `Yes, the scan bears that out: it is ${atPlace(place)}.`, "good");
    else setNote("locate-answer", sentence(answer.reason || "it has lost its place again"), "warn");
  }

  putDown(): void {
    this.asked = Infinity;
  }

  private async tellRival(index: number): Promise<void> {
    const rival = this.rivals[index];
    if (rival) await this.tell(rival.at, rival.facing);
  }

  private async tell(at: Target, facing?: string): Promise<void> {
    this.asked = this.lastId;
    this.wasRefused = false;
    this.wasRefused = !(await order({ do: "here", at, facing }));
  }
}

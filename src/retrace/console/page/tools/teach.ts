import { command } from "../api.js";
import { button, onClick, setNote, setText } from "../dom.js";
import type { Point } from "../geometry.js";
import type { State } from "../types.js";
import { sentence } from "../words.js";
import type { Bench, Tool } from "./tool.js";

export class TeachTool implements Tool {
  private isMerging = false;

  constructor(private readonly bench: Bench) {
    onClick("teach-start", () => command("goals", { do: "teach" }));
    onClick("teach-finish", () => command("goals", { do: "finish" }));
    onClick("merge-start", async () => (this.isMerging = await command("goals", { do: "merge" })));
    onClick("merge-confirm", () => command("goals", { do: "confirm" }));
    onClick("merge-cancel", () => (this.isMerging = false));
  }

  tap(at: Point): void {
    const picked = this.isMerging ? this.bench.pick(at) : undefined;
    if (picked) void command("goals", { do: "merge", near: picked.spot });
  }

  show({ queue, merge, localization }: State): void {
    const isTeaching = queue[0]?.goal.do === "teach";
    const isRecording = isTeaching && localization.state === "teaching";
    this.isMerging &&= isTeaching;
    button("teach-start").hidden = isTeaching;
    button("teach-finish").hidden = button("merge-start").hidden = !isTeaching || this.isMerging;
    button("merge-confirm").hidden = button("merge-cancel").hidden = !this.isMerging;
    button("teach-finish").disabled = button("merge-start").disabled = !isRecording;
    button("merge-confirm").disabled = !merge?.verified;
    setText("teach-help", this.help(isTeaching));
    const gap = (100 * (merge?.candidate?.offset ?? 0)).toFixed(0);
    const verdict = merge?.verified ? `Matched, ${gap} cm from the taught way` : sentence(merge?.reason ?? "");
    setNote("match", this.isMerging ? verdict : "", merge?.verified ? "good" : "warn");
  }

  private help(isTeaching: boolean): string {
    if (this.isMerging) return "Drive onto a taught way. Check that the ring is where the robot really stands, then confirm. Tap a way to search there.";
    if (isTeaching) return "Drive with the arrow keys, the pad or the robot's own controller. Finish to end here, or merge to join a taught way.";
    return this.bench.network.ways.length > 0
      ? "A new way branches from where the robot stands, which must be on a taught way."
      : "Drive the route once, and the robot can repeat it. Start teaching, then use the arrow keys or the pad.";
  }
}

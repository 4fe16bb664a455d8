import { order } from "../api.js";
import { button, element, onClick, setNote, setText } from "../dom.js";
import type { Point } from "../geometry.js";
import { ask } from "../notices.js";
import type { State } from "../types.js";
import { sentence } from "../words.js";
import type { Bench, Tool } from "./tool.js";

/** It keeps nothing of a teach itself, so a reload or another device finds it as it is. */
export class TeachTool implements Tool {
  private isMerging = false;

  constructor(private readonly bench: Bench) {
    const discard = (what: string) => async () => (await ask(`Discard ${what}? Undo brings it back.`, "Discard")) && order({ do: "discard" });
    onClick("teach-start", () => order({ do: "teach" }));
    onClick("teach-replace", () => order({ do: "teach", replace: true }));
    onClick("teach-finish", () => order({ do: "finish" }));
    onClick("teach-discard", discard("this teach"));
    onClick("teach-drop", discard("the last teach"));
    onClick("merge-start", () => order({ do: "merge" }));
    onClick("merge-confirm", () => order({ do: "confirm" }));
    onClick("merge-cancel", () => order({ do: "merge", off: true }));
  }

  tap(at: Point): void {
    const picked = this.isMerging ? this.bench.pick(at) : undefined;
    if (picked) void order({ do: "merge", near: picked.spot });
  }

  show({ queue, merge, localization }: State): void {
    const isTeaching = queue[0]?.goal.do === "teach" && queue[0].stage === "active";
    const replaces = isTeaching && queue[0]?.goal.replace === true;
    const isRecording = isTeaching && localization.state === "teaching";
    const isQueued = !isTeaching && queue.some(({ goal }) => goal.do === "teach");
    this.isMerging = isTeaching && (merge !== null || replaces);
    element("verdict").hidden = isTeaching;
    button("teach-start").hidden = isTeaching;
    button("teach-start").disabled = button("teach-replace").disabled = isQueued;
    button("teach-replace").hidden = button("teach-drop").hidden = isTeaching || !this.bench.network.hasWays;
    button("teach-finish").hidden = button("merge-start").hidden = !isTeaching || this.isMerging;
    button("teach-discard").hidden = !isTeaching;
    button("merge-confirm").hidden = !this.isMerging;
    button("merge-cancel").hidden = !this.isMerging || replaces;
    button("teach-finish").disabled = button("merge-start").disabled = !isRecording;
    button("merge-confirm").disabled = !merge?.verified;
    setText("teach-help", isQueued ? "The teach begins once the goals before it are done." : this.help(isTeaching, replaces));
    const gap = (100 * (merge?.candidate?.offset ?? 0)).toFixed(0);
    const verdict = merge?.verified ? `Matched, ${gap} cm from the taught way` : sentence(merge?.reason ?? "");
    setNote("match", this.isMerging ? verdict : "", merge?.verified ? "good" : "warn");
  }

  private help(isTeaching: boolean, replaces: boolean): string {
    if (replaces) return "Drive the new stretch, end on the old way, and confirm. The old stretch between its ends then goes.";
    if (this.isMerging) return "Drive onto a taught way. Check that the ring is where the robot really stands, then confirm. Tap a way to search there.";
    if (isTeaching) return "Drive with the arrow keys, the pad or the robot's own controller. Finish keeps the way, and Merge joins it to a taught one.";
    return this.bench.network.hasWays
      ? "A new way branches from where the robot stands, which must be on a taught way. Re-teach puts it in place of an old stretch."
      : "Drive the route once, and the robot can repeat it. Start teaching, then use the arrow keys or the pad.";
  }
}

import { command } from "../api.js";
import type { Point } from "../geometry.js";
import type { Bench, Tool } from "./tool.js";

export class LocateTool implements Tool {
  readonly prompt = "Tap the way where the robot stands. It checks for itself before it believes you.";

  constructor(
    private readonly bench: Bench,
    private readonly onDone: () => void,
  ) {}

  tap(at: Point): void {
    const picked = this.bench.pick(at);
    if (picked) void command("goals", { do: "here", at: picked.spot }).then(this.onDone);
  }
}

import { call, command } from "../api.js";
import { apply, distance, type Point } from "../geometry.js";
import type { Drag } from "../map_view.js";
import type { Simulator, State } from "../types.js";
import type { Bench, Tool } from "./tool.js";

export class ObstaclesTool implements Tool {
  readonly prompt = "Tap to drop an obstacle. Drag one to move it, and tap it to take it away.";

  private simulator: Simulator | null = null;

  constructor(private readonly bench: Bench) {}

  show({ simulator }: State): void {
    this.simulator = simulator;
  }

  tap(at: Point): void {
    const id = this.obstacleAt(at);
    void (id === undefined ? command("simulator/drop", this.inWorld(at)) : command("simulator/remove", { id }));
  }

  grab(at: Point): Drag | undefined {
    const id = this.obstacleAt(at);
    if (id === undefined) return undefined;
    let latest = at;
    let sent = Promise.resolve<unknown>(undefined);
    let isBusy = false;
    return {
      move: (to) => {
        latest = to;
        if (isBusy) return;
        isBusy = true;
        // On its way it may cross the robot, which is no cause for a complaint.
        sent = call("simulator/move", { id, ...this.inWorld(to) }).catch(() => undefined).finally(() => (isBusy = false));
      },
      end: () => void sent.then(() => command("simulator/move", { id, ...this.inWorld(latest) })),
    };
  }

  private inWorld(at: Point): { x: number; y: number } {
    const [x, y] = this.simulator ? apply(this.simulator.map_pose, at) : at;
    return { x, y };
  }

  private obstacleAt(at: Point): number | undefined {
    const { x, y } = this.inWorld(at);
    const reach = this.bench.view.reach / 2;
    return this.simulator?.obstacles.find((shape) => distance(shape.at, [x, y]) < Math.max(shape.radius, reach))?.id;
  }
}

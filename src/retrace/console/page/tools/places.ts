import { command } from "../api.js";
import { element, input, make, onSubmit, quietButton, setText } from "../dom.js";
import type { Point } from "../geometry.js";
import type { Pick } from "../network.js";
import { colourOf, type Pen } from "../pen.js";
import type { Bench, Tool } from "./tool.js";

export class PlacesTool implements Tool {
  private picked?: Pick;
  private listed = "";

  constructor(private readonly bench: Bench) {
    onSubmit("place-form", async () => {
      const name = input("place-name").value.trim();
      if (!(await command("goals", { do: "name", name, at: this.picked?.spot }))) return;
      input("place-name").value = "";
      input("place-name").blur();
      this.picked = undefined;
    });
  }

  tap(at: Point): void {
    this.picked = this.bench.pick(at);
  }

  show(): void {
    setText("places-help", this.picked ? "Name the marked point." : "Name the place where the robot stands, or tap another.");
    const names = this.bench.network.places.filter(({ named }) => named).map(({ name }) => name);
    if (JSON.stringify(names) === this.listed) return;
    this.listed = JSON.stringify(names);
    const rows = names.map((name) => {
      const row = make("li");
      row.append(make("span", name), quietButton("Forget", () => command("goals", { do: "unname", name })));
      return row;
    });
    element("places").replaceChildren(...rows);
  }

  draw(pen: Pen): void {
    if (this.picked) pen.circle(this.picked.at, 8, { fill: colourOf("accent"), stroke: "#fff", width: 2 });
  }

  putDown(): void {
    this.picked = undefined;
  }
}

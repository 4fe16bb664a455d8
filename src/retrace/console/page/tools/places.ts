import { order } from "../api.js";
import { button, element, input, onClick, onSubmit, quietButton, rowOf, select, setText, showList } from "../dom.js";
import type { Point } from "../geometry.js";
import type { Pick } from "../network.js";
import { ask } from "../notices.js";
import { colourOf, type Pen } from "../pen.js";
import type { Place } from "../types.js";
import type { Bench, Tool } from "./tool.js";

/** The three screens of the site share one Undo. */
export function showUndo({ network }: Bench): void {
  button("undo").disabled = network.undo === null;
}

export class PlacesTool implements Tool {
  private picked?: Pick;
  private renamed?: string;

  constructor(private readonly bench: Bench) {
    onSubmit("place-form", async () => {
      if (!(await this.save(input("place-name").value.trim()))) return;
      this.putDown();
      input("place-name").blur();
    });
    onClick("undo", async () => (await ask(`Undo “${bench.network.undo ?? ""}”?`, "Undo")) && order({ do: "undo" }));
  }

  tap(at: Point): void {
    this.picked = this.bench.pick(at);
    this.renamed = undefined;
  }

  show(): void {
    showUndo(this.bench);
    const help = this.picked ? "Name the marked point." : "Name the pose at which the robot stands, or tap another point.";
    setText("places-help", this.renamed === undefined ? help : `Give ${this.renamed} its new name.`);
    element("place-options").hidden = this.renamed !== undefined;
    const places = this.bench.network.places.filter(({ named }) => named);
    showList("places", places.map(({ name, charger, facing }) => ({ name, charger, facing })), (place) => this.rowOf(place));
  }

  draw(pen: Pen): void {
    if (this.picked) pen.circle(this.picked.at, 8, { fill: colourOf("accent"), stroke: "#fff", width: 2 });
  }

  putDown(): void {
    this.picked = this.renamed = undefined;
    input("place-name").value = select("place-facing").value = select("place-kind").value = "";
  }

  private async save(name: string): Promise<boolean> {
    if (this.renamed !== undefined) return order({ do: "rename", name: this.renamed, to: name });
    const taken = this.bench.network.placeNamed(name);
    const moves = taken?.named === true && this.picked?.name !== taken.name;
    if (moves && !(await ask(`A place is called ${name} already. Move it here?`, "Move it"))) return false;
    const at = this.picked?.name ?? this.picked?.spot;
    return order({ do: "name", name, at, facing: select("place-facing").value || undefined, charger: select("place-kind").value !== "" });
  }

  private rowOf({ name, charger, facing }: Omit<Place, "at" | "named" | "vertex" | "along">): HTMLElement {
    const rename = quietButton("Rename", name, () => {
      this.picked = undefined;
      input("place-name").value = this.renamed = name;
      input("place-name").focus();
      input("place-name").select();
    });
    const detail = [charger && "Charger", facing !== null && "With a heading"].filter(Boolean).join(" · ");
    return rowOf(name, detail, rename, quietButton("Forget", name, () => order({ do: "unname", name })));
  }
}

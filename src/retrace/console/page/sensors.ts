import { element } from "./dom.js";
import type { State } from "./types.js";
import { sentence } from "./words.js";

let shown = "";

/** A chip for each sensor, and a line for each that is in trouble. */
export function showSensors(sensors: State["sensors"]): void {
  const text = JSON.stringify(sensors);
  if (text === shown) return;
  shown = text;
  const items = Object.entries(sensors).map(([name, { health, reason }]) => {
    const item = document.createElement("li");
    const title = document.createElement("b");
    title.textContent = sentence(name);
    item.dataset.health = health;
    item.title = health;
    item.append(title, health === "good" ? "" : ` ${health}: ${reason}`);
    return item;
  });
  element("sensors").replaceChildren(...items);
}

import { element, make } from "./dom.js";
import type { Grade } from "./types.js";
import { metres, sentence } from "./words.js";

const TITLES = { good: "The last teach is good", weak: "The last teach has weak stretches", diverged: "The last teach lost track" };

/** The newest teach's figures, and one piece of advice for each kind of weakness in the whole map. */
export function showGrades(grades: readonly Grade[]): void {
  const last = grades.at(-1);
  const note = element("grade");
  note.hidden = !last;
  if (!last) return;
  const { grade, blur, distinctive } = last;
  const figures = blur && distinctive !== null ? `: ${(100 * blur).toFixed(1)} cm of blur, ${(100 * distinctive).toFixed(0)} % distinctive` : "";
  note.dataset.tone = grade === "good" ? "good" : "warn";
  note.textContent = TITLES[grade] + figures;

  const kinds = new Map<string, { advice: string; length: number }>();
  for (const { weakness, advice, length } of grades.flatMap(({ weak }) => weak)) {
    kinds.set(weakness, { advice, length: length + (kinds.get(weakness)?.length ?? 0) });
  }
  const lines = [...kinds].map(([weakness, { advice, length }]) => {
    const line = make("p");
    line.append(make("b", `${sentence(weakness)}, ${metres(length)}. `), advice);
    return line;
  });
  element("advice").replaceChildren(...lines);
}

// What the page says and asks over the map. Nothing here is modal, since that would cover STOP.

import { button, element, setNote, setText } from "./dom.js";

let toastTimer = 0;
let answer: ((isYes: boolean) => void) | undefined;

export function toast(text: string, tone: "" | "news" = "", seconds = 7): void {
  setNote("toast", text, tone);
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => {
    setNote("toast", "");
  }, 1000 * seconds);
}

/** A newer question, or a change of screen, answers it with no. */
export function ask(question: string, yes: string): Promise<boolean> {
  dropQuestion();
  setText("question-text", question);
  setText("yes", yes);
  element("question").hidden = false;
  button("no").focus();
  return new Promise((resolve) => (answer = resolve));
}

export function dropQuestion(isYes = false): void {
  element("question").hidden = true;
  answer?.(isYes);
  answer = undefined;
}

for (const id of ["yes", "no"]) {
  button(id).addEventListener("click", () => {
    dropQuestion(id === "yes");
  });
}

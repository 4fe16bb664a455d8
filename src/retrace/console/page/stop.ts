import { call, command, dated, sleep } from "./api.js";
import { button, element, onClick, setText, takesSpaces } from "./dom.js";
import type { State } from "./types.js";

export const release = () => command("release", dated());

/** The stop button only ever stops, so that pressing it twice in a fright does no harm. */
export class Stop {
  private unanswered = false;
  private isSending = false;
  private stop?: State["stop"];

  constructor(private readonly onPress: () => void) {
    button("stop").addEventListener("pointerdown", () => void this.press());
    onClick("stop", () => void this.press());
    onClick("release", release);
    for (const type of ["focusin", "focusout"]) {
      addEventListener(type, () => {
        const isTyping = type === "focusin" && takesSpaces(document.activeElement);
        setText("stop-key", isTyping ? "Use Esc now" : "Space bar");
        element("stop-key").dataset.typing = String(isTyping);
      });
    }
    for (const type of ["keydown", "keyup"] as const) {
      addEventListener(type, (event) => {
        if (event.key !== "Escape" && (event.key !== " " || takesSpaces(event.target))) return;
        // The space bar would also press whichever button has the focus, which may be Release.
        event.preventDefault();
        if (type === "keydown") void this.press();
      }, true);
    }
  }

  show(stop = this.stop): void {
    this.stop = stop;
    const isEngaged = stop !== undefined && (stop.console || stop.robot);
    let text = stop?.console ? "Stopped from the console." : "The robot's own emergency stop is engaged.";
    if (stop?.restored) text = "Retrace has restarted. STOP was engaged before that, and still is.";
    if (this.unanswered) text = "STOP has not got through. Use the robot's own emergency stop. Still trying…";
    setText("stopped-text", text);
    element("stopped").hidden = !isEngaged && !this.unanswered;
    button("release").hidden = !stop?.console || this.unanswered;
    button("stop").dataset.engaged = String(isEngaged);
  }

  private async press(): Promise<void> {
    this.onPress();
    if (this.isSending) return;
    this.isSending = true;
    do {
      this.unanswered = await call("stop", {}, 1000).then(() => false, () => true);
      this.show();
      if (this.unanswered) await sleep(100);
    } while (this.unanswered);
    this.isSending = false;
  }
}

import { element, setText } from "./dom.js";
import type { State } from "./types.js";
import { sentence } from "./words.js";

const STATES: Record<State["state"], [title: string, tone: string, usualReason: string]> = {
  teaching: ["Teaching", "busy", "Recording the way that you drive"],
  localizing: ["Finding itself", "warn", ""],
  driving: ["Driving", "good", "Following the taught way"],
  waiting: ["Waiting", "warn", ""],
  lost: ["Lost", "bad", ""],
  stopped: ["Stopped", "bad", ""],
  arrived: ["Arrived", "good", "At rest at its goal"],
};

const QUALITIES: Record<State["localization"]["state"], [word: string, bars: number]> = {
  teaching: ["Mapping", 3],
  localized: ["Good", 3],
  dead_reckoning: ["Blind", 2],
  localizing: ["None", 0],
  lost: ["Lost", 1],
};

export function showStatus(title: string, reason: string, tone: string): void {
  setText("state", title);
  setText("reason", sentence(reason));
  element("reason").title = reason;
  element("status").dataset.tone = tone;
}

export function showHeader(state: State): void {
  const [title, tone, usualReason] = STATES[state.state];
  const isIdle = state.state === "waiting" && state.queue.length === 0;
  const reason = state.reason || usualReason;
  if (state.unsaved && !reason.includes(state.unsaved)) {
    const note = `the map cannot be saved: ${state.unsaved}`;
    showStatus(isIdle ? "Ready" : title, state.reason ? `${reason}; ${note}` : note, tone === "bad" ? tone : "warn");
  } else {
    showStatus(isIdle ? "Ready" : title, reason, isIdle ? "" : tone);
  }

  const [word, bars] = QUALITIES[state.localization.state];
  setText("quality", word);
  element("bars").dataset.level = String(bars);
  setText("sigma", bars >= 2 ? `±${Math.max(1, 100 * state.localization.position_sigma).toFixed(0)} cm` : "");
  setText("speed", Math.abs(state.speed) < 0.005 ? "0.00" : state.speed.toFixed(2));

  const error = state.guidance?.lateral_error;
  const size = state.state === "teaching" ? null : (error ?? state.offset);
  setText("lateral", size === null ? "–" : Math.abs(size).toFixed(2));
  const side = error === undefined || Math.abs(error) < 0.005 ? "m" : error > 0 ? "m left" : "m right";
  setText("side", size === null ? "" : side);
}

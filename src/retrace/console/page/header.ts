import { element, setNote, setText } from "./dom.js";
import type { State } from "./types.js";
import { atPlace, percent, sentence } from "./words.js";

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
  element("status").dataset.tone = tone;
  // A phone's header holds two lines.
  setNote("whole-reason", element("reason").scrollHeight > element("reason").clientHeight + 2 ? sentence(reason) : "");
}

export function showState(state: State): void {
  const [title, tone, usualReason] = STATES[state.state];
  const goal = state.queue[0];
  const hasFailed = state.state === "stopped" && state.ended.some(({ stage, reason }) => stage === "failed" && reason === state.reason);
  const at = state.place === null ? "" : ` ${atPlace(state.place)}`;
  if (state.paused && state.state === "waiting") showStatus("Paused", state.reason === "paused" ? `Standing${at} until it is told to resume` : state.reason, "warn");
  else if (state.fleet?.order) showStatus(title, state.reason || `For the fleet, to ${state.fleet.order.to}`, tone);
  else if (!goal && hasFailed) showStatus("Ready", `The last goal failed: ${state.reason}`, "warn");
  else if (!goal && state.state === "waiting") showStatus("Ready", state.reason === "there is no goal" ? `Standing${at}, with no goal` : state.reason, "");
  else if (state.state === "arrived") showStatus(title, state.reason || `At rest${at}`, tone);
  else if (goal?.goal.do === "calibrate" && state.state === "driving") showStatus("Calibrating", "Driving a small pattern to measure itself", "busy");
  else showStatus(title, state.reason || usualReason, tone);
}

export function showGauges(state: State): void {
  const [word, bars] = QUALITIES[state.localization.state];
  setText("quality", word);
  element("bars").dataset.level = String(bars);
  setText("sigma", bars >= 2 ? `±${Math.max(1, 100 * state.localization.position_sigma).toFixed(0)} cm` : "");
  setText("speed", Math.abs(state.speed) < 0.005 ? "0.00" : state.speed.toFixed(2));
  setNote("battery", state.battery ? `Battery ${percent(state.battery.level)}` : "");
}

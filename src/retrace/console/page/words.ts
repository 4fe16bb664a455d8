import type { GoalReport, Rule, Step } from "./types.js";

export const sentence = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export function metres(length: number): string {
  return length < 1000 ? `${length.toFixed(length < 10 ? 1 : 0)} m` : `${(length / 1000).toFixed(2)} km`;
}

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  if (minutes === 0) return `${whole} s`;
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** "At Dock", but "3 m past Dock". */
export const atPlace = (place: string) => (/^[\d.]+ m /.test(place) ? place : `at ${place}`);

export const percent = (share: number) => `${(100 * share).toFixed(0)} %`;

/** By this device's clock and zone, with the day unless it is today. */
export function moment(time: string): string {
  const date = new Date(time.startsWith("t =") ? NaN : time);
  if (Number.isNaN(date.getTime())) return time;
  const isToday = date.toDateString() === new Date().toDateString();
  return date.toLocaleString([], { ...(isToday ? {} : { month: "short", day: "numeric" }), hour: "2-digit", minute: "2-digit" });
}

export function stepInWords(step: Step): string {
  if (typeof step === "string") return step;
  if (typeof step === "number" || "vertex" in step) return "A point on the way";
  if ("cover" in step) return `Cover ${step.cover}`;
  if ("wait" in step) return `Wait ${duration(step.wait)}`;
  return "ask" in step ? `Ask for ${step.ask}` : `Face ${((step.face * 180) / Math.PI).toFixed(0)}°`;
}

export function goalInWords({ goal: { do: kind, route, steps, laps = 1, seconds = 0, replace }, places }: GoalReport): string {
  if (kind === "teach") return replace ? "Teach a stretch again" : "Teach a way";
  if (kind === "here") return "Find the robot where you said";
  if (kind === "wait") return `Wait ${duration(seconds)}`;
  if (kind !== "repeat") return sentence(kind);
  let title = places.length > 0 ? `Drive to ${places.join(", ")}` : "Repeat the last teach";
  if (steps) title = steps.slice(0, 6).map(stepInWords).join(", ");
  return (route ? `Route ${route}` : title) + (laps > 1 ? `, ${laps} laps` : "");
}

export const isClosed = ({ closed }: Rule) => closed === true || (closed !== undefined && !(Date.parse(closed) < Date.now()));

export function ruleInWords(rule: Rule): string {
  const { left, right, speed, tags, gate, closed } = rule;
  const parts = [
    isClosed(rule) && (typeof closed === "string" ? `closed until ${moment(closed)}` : "closed"),
    gate !== undefined && `gate ${gate}`,
    tags?.join(", "),
    speed !== undefined && `${speed} m/s`,
    left !== undefined && `${left} m left`,
    right !== undefined && `${right} m right`,
    rule.one_way && "one way",
    rule.no_turning && "no turning",
    rule.no_reversing && "no reversing",
    rule.no_leaving && "keep to the line",
  ];
  return parts.filter(Boolean).join(" · ");
}

// What the server sends; docs/console.md gives the meanings.

import type { Point, Pose } from "./geometry.js";

export interface Spot {
  vertex: number;
  along: number;
}

export type Target = string | number | Spot;

export type Step = Target | { cover: string } | { wait: number } | { face: number } | { ask: string };

/** With whatever other keys its kind takes. */
export interface Goal {
  do: string;
  name?: string;
  route?: string;
  steps?: Step[];
  laps?: number;
  seconds?: number;
  urgent?: boolean;
  replace?: boolean;
  [key: string]: unknown;
}

export interface GoalReport {
  id: number;
  stage: "queued" | "active" | "done" | "failed" | "cancelled" | "suspended";
  reason: string;
  goal: Goal;
  places: string[];
  residual: { ahead: number; left: number; yaw: number } | null;
}

export interface Schedule {
  name: string;
  next: string;
  goal: Goal & { every: number; from: string; until?: string; zone: string };
}

export interface Shape {
  kind: "disc" | "polygon" | "wall";
  points: Point[];
  at: Point;
  radius: number;
}

export interface Setup {
  map: string;
  may_command: boolean;
  keeps_state: boolean;
  robot: { footprint: Point[]; speed: number; reverse_speed: number; turn_rate: number; turn_radius: number };
  corridor: number;
  tiles: { url: string; credit: string } | null;
  world: (Shape & { solid: boolean })[] | null;
}

export interface Guidance {
  lateral_error: number;
  plan: Point[];
  corridor_left: Point[];
  corridor_right: Point[];
  prediction: Pose[];
  obstacles: Point[];
}

export interface Fleet {
  connected: boolean;
  commander: "master" | "local" | "service" | "teach";
  error?: string;
  order?: { id: string; released_to: string; to: string };
}

export interface Simulator {
  pace: number;
  pose: Pose;
  map_pose: Pose;
  collisions: number;
  neighbours: Point[][];
  obstacles: (Shape & { id: number })[];
}

export interface State {
  uptime: number;
  age: number | null;
  state: "teaching" | "localizing" | "driving" | "waiting" | "lost" | "stopped" | "arrived";
  reason: string;
  stop: { console: boolean; robot: boolean; restored: boolean };
  calibrated: boolean;
  place: string | null;
  by_hand: boolean;
  speed: number;
  localization: {
    state: "teaching" | "localized" | "dead_reckoning" | "localizing" | "lost";
    position_sigma: number;
  };
  sensors: Record<string, { health: "good" | "degraded" | "failed"; reason: string }>;
  pose: Pose | null;
  offset: number | null;
  scan: Point[];
  guidance: Guidance | null;
  queue: GoalReport[];
  ended: GoalReport[];
  paused: boolean;
  unsaved: string;
  route: { revision: number; length: number; distance_left: number; time_left: number } | null;
  merge: { verified: boolean; reason: string; candidate: { pose: Pose; joins: Point; offset: number } | null } | null;
  network: { revision: number; edition: number };
  candidates: Pose[];
  rivals: { at: Spot; facing: string; words: string }[];
  tags: string[];
  gate?: { name: string; distance: number; granted: boolean; waiting: boolean };
  action?: { id: string; name: string; place: string };
  fleet?: Fleet;
  battery?: { level: number; range: number | null };
  schedules?: Schedule[];
  stale: number;
  hint: GoalReport | null;
  simulator: Simulator | null;
}

export interface Way {
  line: [Point, Point];
  length: number;
  left?: number;
  right?: number;
  speed?: number;
  removed?: true;
}

export interface Place extends Spot {
  name: string;
  named: boolean;
  charger: boolean;
  facing: number | null;
  at: Point;
}

export interface Grade {
  grade: "good" | "weak" | "diverged";
  blur: number | null;
  distinctive: number | null;
  weak: { weakness: string; advice: string; length: number; line: Point[] }[];
}

export interface NetworkPart {
  revision: number;
  edition: number;
  first: number;
  ways: Way[];
  junctions: Point[][];
  places: Place[];
  anchor: { latitude: number; longitude: number; map_pose: Pose } | null;
  grades: Grade[];
  rules: Rule[];
  routes: { name: string; steps: Step[] }[];
  undo: string | null;
}

export interface Rule {
  from: Spot;
  to: Spot;
  words: string;
  line: Point[];
  left?: number;
  right?: number;
  speed?: number;
  tags?: string[];
  gate?: string;
  one_way?: "along" | "against";
  no_turning?: true;
  no_reversing?: true;
  no_leaving?: true;
  /** For good, or the time at which it opens. */
  closed?: true | string;
  removed?: true;
}

export interface StaleWay {
  words: string;
  advice: "drive" | "teach";
  days: number;
  line: Point[];
}

export interface Happening {
  number: number;
  time: string;
  kind: string;
  what: string;
  place?: string;
  at?: Point;
}

export interface Learned {
  learned: { name: string; unit: string; stated: number | null; measured: number; sigma: number }[];
  file: string | null;
}

export interface Route {
  line: Point[];
  length: number;
  time: number;
}

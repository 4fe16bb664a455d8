import { element, input, onSubmit, setNote } from "./dom.js";
import { toast } from "./notices.js";
import type { Goal, GoalReport } from "./types.js";
import { sentence } from "./words.js";

const TOKEN_KEY = "retrace-token";

/** The server's answer that it will not do something, with its reason. */
export class Refusal extends Error {}

/** Takes the token out of the address, where it would show and be bookmarked. */
export function setUpToken(): void {
  const take = () => {
    const token = /^#token=([\w-]+)$/.exec(location.hash)?.[1];
    if (token === undefined) return;
    localStorage.setItem(TOKEN_KEY, token);
    history.replaceState(history.state, "", location.pathname);
  };
  take();
  addEventListener("hashchange", take);
  onSubmit("login", () => {
    localStorage.setItem(TOKEN_KEY, input("token").value.trim());
    setNote("login-problem", "Checking…");
  });
}

function askForToken(wrongToken: string | null): void {
  element("login").hidden = false;
  if (wrongToken !== localStorage.getItem(TOKEN_KEY) || wrongToken === null) return;
  setNote("login-problem", "That token is wrong. Unless RETRACE_TOKEN sets one, Retrace makes a new one each time it starts.", "warn");
}

export async function request(path: string, init: RequestInit): Promise<Response> {
  const token = localStorage.getItem(TOKEN_KEY);
  const headers = new Headers({ "Content-Type": "application/json" });
  if (token !== null) headers.set("Authorization", `Bearer ${token}`);
  const response = await fetch(`api/${path}`, { ...init, headers });
  if (response.status === 401) askForToken(token);
  else element("login").hidden = true;
  if (response.ok) return response;
  throw new Refusal(((await response.json()) as { error: string }).error);
}

/** A POST where there is a body, and otherwise a GET. */
export async function call<Answer>(path: string, body?: object, patience = 20_000): Promise<Answer> {
  const init = body === undefined ? {} : { method: "POST", body: JSON.stringify(body) };
  const response = await request(path, { ...init, signal: AbortSignal.timeout(patience) });
  return (await response.json()) as Answer;
}

export function reasonOf(error: unknown): string {
  return error instanceof Refusal ? sentence(error.message) : "Retrace did not answer";
}

/** Whether the server did it. If not, the operator is told why. */
export async function command(path: string, body: object = {}): Promise<boolean> {
  try {
    await call(path, body);
    return true;
  } catch (error) {
    toast(reasonOf(error));
    return false;
  }
}

let seenUptime = -1e6;

/** The server's clock in the picture that the operator has before them. */
export function see(uptime: number): void {
  seenUptime = uptime;
}

/** A request that the server refuses if it comes long after that picture. */
export const dated = (body: object = {}) => ({ ...body, as_of: seenUptime });

/** Whether the goal was taken. The operator is told why not, or what else there is to know. */
export async function order(goal: Goal): Promise<boolean> {
  try {
    // A late pause does no harm.
    const { reason } = await call<GoalReport>("goals", goal.do === "pause" ? goal : dated(goal));
    if (reason) toast(sentence(reason), "news");
    return true;
  } catch (error) {
    toast(error instanceof Refusal ? reasonOf(error) : "Retrace did not answer. Look at the goals before you try again");
    return false;
  }
}

export const sleep = (milliseconds: number) => new Promise((done) => setTimeout(done, milliseconds));

import { dialog, input, toast } from "./dom.js";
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
    history.replaceState(null, "", location.pathname);
  };
  take();
  addEventListener("hashchange", take);
  dialog("login").addEventListener("submit", () => {
    localStorage.setItem(TOKEN_KEY, input("token").value);
  });
}

export async function request(path: string, init: RequestInit): Promise<Response> {
  const token = localStorage.getItem(TOKEN_KEY);
  const headers = new Headers({ "Content-Type": "application/json" });
  if (token !== null) headers.set("Authorization", `Bearer ${token}`);
  const response = await fetch(`api/${path}`, { ...init, headers });
  const login = dialog("login");
  if (response.status !== 401) login.close();
  else if (!login.open) login.showModal();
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
  return error instanceof Refusal ? sentence(error.message) : "The server did not answer";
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

export const sleep = (milliseconds: number) => new Promise((done) => setTimeout(done, milliseconds));

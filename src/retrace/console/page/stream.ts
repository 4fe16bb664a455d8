import { reasonOf, request, sleep } from "./api.js";
import type { State } from "./types.js";

/** Seconds after which what the page shows can no longer be trusted. */
const STALE = 1.5;
/** Seconds after which a silent connection is given up for a new one. */
const DEAD = 5;

const now = () => performance.now() / 1000;

/** Follows the state stream for ever. Every event is the whole state, so a lost one costs nothing. */
export class Stream {
  /** Why the last connection failed. */
  problem = "";

  private heard?: number;
  private connection = new AbortController();

  constructor(
    private readonly onConnect: () => Promise<void>,
    private readonly onState: (state: State) => void,
  ) {
    // A browser has only six connections to a server, which forgotten tabs must not use up.
    document.addEventListener("visibilitychange", () => {
      if (document.hidden) this.connection.abort();
    });
  }

  /** Seconds since the last state, if there was one. */
  get silence(): number | undefined {
    return this.heard === undefined ? undefined : now() - this.heard;
  }

  get isFresh(): boolean {
    return (this.silence ?? Infinity) < STALE;
  }

  async run(): Promise<never> {
    for (;;) {
      try {
        if (!document.hidden) await this.listen();
      } catch (error) {
        this.problem = reasonOf(error);
      }
      await sleep(500);
    }
  }

  // EventSource cannot send the token in a header.
  private async listen(): Promise<void> {
    await this.onConnect();
    const connection = (this.connection = new AbortController());
    const giveUpLater = () =>
      setTimeout(() => {
        connection.abort();
      }, DEAD * 1000);
    let watchdog = giveUpLater();
    try {
      const { body } = await request("stream", { signal: connection.signal });
      const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
      let unfinished = "";
      for (let piece = await reader?.read(); piece?.done === false; piece = await reader?.read()) {
        clearTimeout(watchdog);
        watchdog = giveUpLater();
        const events = (unfinished + piece.value).split("\n\n");
        unfinished = events.pop() ?? "";
        const newest = events.pop();
        if (newest === undefined) continue;
        this.heard = now();
        this.problem = "";
        this.onState(JSON.parse(newest.slice("data: ".length)) as State);
      }
    } finally {
      connection.abort();
    }
  }
}

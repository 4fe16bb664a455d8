// A relay on loopback between the browser and the console, which can be slow, hang or drop.

import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export class FlakyLine {
  /** Each way, in milliseconds. */
  delay = 0;
  isDown = false;
  /** @type {Set<import("node:net").Socket>} */
  #sockets = new Set();
  #flowing = Promise.resolve();
  #resume = () => {};
  #server = createServer();

  /**
   * @param {string} address of the console
   * @returns the same address by way of the relay
   */
  async open(address) {
    const url = new URL(address);
    const port = Number(url.port);
    this.#server.on("connection", (near) => {
      if (this.isDown) return void near.destroy();
      const far = connect(port, "127.0.0.1");
      this.#carry(near, far);
      this.#carry(far, near);
    });
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    url.port = String(/** @type {import("node:net").AddressInfo} */ (this.#server.address()).port);
    return url.href;
  }

  /** Holds all that is sent, and delivers it at `mend`. */
  hang() {
    this.#flowing = new Promise((resume) => (this.#resume = resume));
  }

  drop() {
    this.isDown = true;
    for (const socket of this.#sockets) socket.destroy();
  }

  mend() {
    this.isDown = false;
    this.#resume();
  }

  close() {
    this.drop();
    this.#server.close();
  }

  /**
   * @param {import("node:net").Socket} from
   * @param {import("node:net").Socket} to
   */
  #carry(from, to) {
    let sent = Promise.resolve();
    const inTurn = (/** @type {() => unknown} */ send) => {
      sent = Promise.all([sent, sleep(this.delay), this.#flowing]).then(() => void send());
    };
    this.#sockets.add(from);
    from.on("data", (data) => inTurn(() => to.write(data)));
    from.on("error", () => from.destroy());
    from.on("close", () => {
      this.#sockets.delete(from);
      inTurn(() => to.end());
    });
  }
}

import type { Fleet } from "./types.js";
import { sentence } from "./words.js";

/** Who commands the robot, and what its master should be told of. */
export function fleetInWords({ connected, commander, order, error }: Fleet): string {
  let who = "The fleet commands this robot, and has no order for it. A goal from here takes it over until that ends.";
  if (order) who = "The fleet commands this robot. To take it over, cancel the order.";
  if (commander !== "master") who = "This robot is under local command, and refuses the fleet's orders.";
  return [who, !connected && "The fleet's broker cannot be reached.", error && `Last error: ${error}.`].filter(Boolean).join(" ");
}

export function orderInWords({ released_to, to }: NonNullable<Fleet["order"]>): string {
  return sentence(released_to === to ? `released all the way to ${to}` : `to ${to}, released as far as ${released_to}`);
}

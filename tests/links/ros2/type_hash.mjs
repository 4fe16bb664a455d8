// A type's hash by REP 2016, worked out from Foxglove's definitions.

import { createHash } from "node:crypto";

import { definitionsOf } from "./peer.mjs";

const SCALARS = "int8 uint8 int16 uint16 int32 uint32 int64 uint64 float32 float64".split(" ");
/** @type {Record<string, number>} */
const TYPE_IDS = { ...Object.fromEntries(SCALARS.map((name, i) => [name, i + 2])), bool: 15, byte: 16, string: 17 };
const [NESTED, ARRAY, SEQUENCE] = [1, 48, 144];

/** @param {string} type */
const fullName = (type) => type.replace("/", "/msg/");

const TIME = {
  name: "builtin_interfaces/Time",
  definitions: [
    { name: "sec", type: "int32" },
    { name: "nanosec", type: "uint32" },
  ],
};

/**
 * Foxglove's parser makes a scalar of the time, and a uint8 of a byte.
 * @param {string} type
 * @param {{ name: string, type: string }} field
 */
function asInRos(type, field) {
  if (field.type === "time") return { type: TIME.name, isComplex: true };
  return type === "diagnostic_msgs/DiagnosticStatus" && field.name === "level" ? { type: "byte" } : {};
}

/** @param {import("./peer.mjs").Definition} definition */
const describe = ({ name = "", definitions }) => ({
  type_name: fullName(name),
  fields: definitions
    .filter((field) => !field.isConstant)
    .map((field) => ({ ...field, ...asInRos(name, field) }))
    .map((field) => ({
      name: field.name,
      type: {
        type_id:
          (field.isComplex ? NESTED : TYPE_IDS[field.type]) + (field.arrayLength ? ARRAY : field.isArray ? SEQUENCE : 0),
        capacity: field.arrayLength ?? 0,
        string_capacity: 0,
        nested_type_name: field.isComplex ? fullName(field.type) : "",
      },
    })),
});

/** @param {string} type As in "std_msgs/Bool" */
export function typeHash(type) {
  const types = definitionsOf(type);
  const hasTime = types.some(({ definitions }) => definitions.some((field) => field.type === "time"));
  const [own, ...inner] = [...types, ...(hasTime ? [TIME] : [])].map(describe);
  inner.sort((a, b) => (a.type_name < b.type_name ? -1 : 1));
  const text = JSON.stringify({ type_description: own, referenced_type_descriptions: inner }).replace(/[:,]/g, "$& ");
  return `RIHS01_${createHash("sha256").update(text).digest("hex")}`;
}

// The protocol's own methods have no class, so their parameters are described here by hand.
import type { Schema } from "../typelib/model.js";
import type { CheckedParam, Method } from "./method.js";

export function method(name: string, params: CheckedParam[], invoke: Method["invoke"]): Method {
  return { method: name, params, types: {}, invoke };
}

export function required(name: string, schema: Schema, validate: CheckedParam["validate"]): CheckedParam {
  return { name, schema, validate, optional: false };
}

export function optional(param: CheckedParam): CheckedParam {
  return { ...param, optional: true };
}

export function text(name: string): CheckedParam {
  return required(name, { type: "string" }, (value) => typeof value === "string");
}

export function flag(name: string): CheckedParam {
  return optional(required(name, { type: "boolean" }, (value) => typeof value === "boolean"));
}

export function seconds(name: string, minimum: number, maximum: number): CheckedParam {
  const fits = (value: unknown): boolean => typeof value === "number" && value >= minimum && value <= maximum;
  return optional(required(name, { type: "number", minimum, maximum }, fits));
}

export function arrayOf({ name, schema, validate }: CheckedParam): CheckedParam {
  return required(name, { type: "array", items: schema }, (value) => Array.isArray(value) && value.every(validate));
}

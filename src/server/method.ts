import { ErrorCode, quote, UsefulError } from "../base/errors.js";
import type { ParamInfo, Types, Validator } from "../typelib/model.js";
import { sameName, shortName, suggestion } from "../typelib/names.js";
import { expectation } from "../typelib/type-text.js";
import type { Params } from "./envelope.js";
import type { Caller } from "./session.js";

export interface CheckedParam extends Omit<ParamInfo, "description"> {
  validate: Validator;
}

/** Anything that a request can name: a member of a class, or one of the protocol's own methods. */
export interface Method {
  method: string;
  params: CheckedParam[];
  types: Types;
  isProperty?: boolean;
  /** The position of the parameter that its `joinsBy` names. */
  joinsBy?: number;
  /** Gets one checked argument for each parameter, `undefined` for those not given. A property that is read gets none. */
  invoke(args: unknown[], caller: Caller): unknown;
}

/** Puts a request's parameters in order and checks them. */
export function bindArguments(method: Method, params: Params): unknown[] {
  const isReadOnly = method.isProperty && method.params.length === 0;
  const given = Array.isArray(params) ? params : isReadOnly ? Object.values(params) : inOrder(method, params);
  if (given.length > method.params.length) {
    if (isReadOnly) throw invalid(method, "is read-only, and takes no arguments.");
    const most = method.params.length === 0 ? "no arguments" : `only ${namesOf(method).join(", ")}`;
    throw invalid(method, `takes ${most}, but got ${given.length}.`);
  }
  if (method.isProperty && given.length === 0) return [];
  return method.params.map((param, index) => {
    const value = given[index];
    if (param.optional && !method.isProperty && (value === undefined || value === null)) return undefined;
    if (value === undefined) throw invalid(method, `needs ${param.name}, which is missing.`);
    if (!param.validate(value)) throw invalid(method, mismatch(param, value, method.types));
    return value;
  });
}

function inOrder(method: Method, named: Record<string, unknown>): unknown[] {
  const given: unknown[] = [];
  for (const [name, value] of Object.entries(named)) {
    const index = method.params.findIndex((param) => sameName(param.name, name));
    if (index < 0) throw invalid(method, `has no parameter ${quote(name)}.${suggestion(name, namesOf(method))}`);
    if (index in given) throw invalid(method, `got ${namesOf(method)[index] ?? name} twice. Names ignore case.`);
    given[index] = value;
  }
  return given;
}

function mismatch({ name, schema, validate }: CheckedParam, value: unknown, types: Types): string {
  const [first] = validate.errors ?? [];
  if (
    typeof value !== "object" ||
    value === null ||
    !first ||
    (first.instancePath === "" && first.keyword === "type")
  ) {
    return `needs ${name} to be ${expectation(schema, types)}, not ${shown(value)}.`;
  }
  const surplus = first.params.additionalProperty;
  const cause = surplus === undefined ? (first.message ?? "is wrong") : `has no field ${quote(surplus)}`;
  return `cannot use ${name}: ${name}${first.instancePath.slice(0, 200)} ${cause}.`;
}

function shown(value: unknown): string {
  if (typeof value === "string") return `the string ${quote(value)}`;
  if (typeof value === "number") return `the number ${value}`;
  if (typeof value === "boolean" || value === null) return String(value);
  return Array.isArray(value) ? "an array" : "a record";
}

function namesOf(method: Method): string[] {
  return method.params.map((param) => param.name);
}

function invalid({ method }: Method, cause: string): UsefulError {
  return new UsefulError(ErrorCode.InvalidParams, `${shortName(method)} ${cause}`);
}

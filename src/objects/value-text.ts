import { ErrorCode, UsefulError } from "../base/errors.js";

/** The text that is stored for a value. */
export function storedText(value: string | number | boolean): string {
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) {
    throw new UsefulError(
      ErrorCode.InvalidArgument,
      "Value has more digits than a number can carry exactly. Pass it as a string. Nothing was written.",
    );
  }
  return textOf(value);
}

export function textsOf(values: (string | number | boolean | null)[]): string[] {
  return values.map(textOf);
}

function textOf(value: string | number | boolean | null): string {
  return typeof value === "boolean" ? (value ? "True" : "False") : String(value ?? "");
}

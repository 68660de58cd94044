import { ErrorCode, UsefulError } from "../base/errors.js";
import { limits, MiB } from "../base/limits.js";

/** A mark with no value stays as it is. */
export function formatString(template: string, values: string[]): string {
  let length = template.length;
  return template.replace(/%([1-9]\d*)/g, (mark, number: string) => {
    const value = values[Number(number) - 1] ?? mark;
    if ((length += value.length - mark.length) <= limits.messageBytes) return value;
    throw new UsefulError(
      ErrorCode.LimitExceeded,
      `The text would pass the limit of ${limits.messageBytes / MiB} MiB. Fill it in parts.`,
    );
  });
}

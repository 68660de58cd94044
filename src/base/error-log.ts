import { join } from "node:path";

/** A line of errors.log, beside its `format`, `time` and `pid`. docs/services.md describes it. */
export type ErrorEntry = { application: string } & (
  | { event: "error"; number: number; description: string; source: string; line: number; stack: string[] }
  | { event: "critical"; title: string; text: string; reply: string; automatic: boolean }
);

export const ERROR_LOG_FORMAT = 1;

export function errorLogPath(home: string): string {
  return join(home, "errors.log");
}

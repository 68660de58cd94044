// Text for a terminal.

const WIDTH = Math.max(60, Math.min(process.stdout.columns || 100, 120));

export function paragraphs(...texts: string[]): string {
  return texts.filter(Boolean).join("\n\n");
}

/** The last column wraps under itself. */
export function columns(rows: string[][]): string {
  const widths = (rows[0] ?? []).slice(0, -1).map((_, at) => Math.max(...rows.map((row) => row[at]?.length ?? 0)));
  const lines = rows.map((row) => {
    const left = `  ${widths.map((width, at) => row[at]?.padEnd(width + 2)).join("")}`;
    return (left + wrap(row.at(-1) ?? "", left.length, WIDTH - left.length)).trimEnd();
  });
  return lines.join("\n");
}

export function wrap(text: string, indent = 0, width = WIDTH - indent): string {
  const line = new RegExp(`(?=.{${Math.max(width, 30) + 1}})(.{1,${Math.max(width, 30)}}) `, "g");
  return text.replace(line, `$1\n${" ".repeat(indent)}`);
}

// Draws the first table of docs/performance.md, so that each figure stands in one place.

const [LABELS, BARS, ROW, TOP] = [400, 330, 26, 44];
const MOST = 1.6;

interface Row {
  label: string;
  target: number;
  ratio: number;
}

function rowsOf(page: string): Row[] {
  const [, , ...lines] = /(?:^\|.*\n)+/m.exec(page)?.[0].trim().split("\n") ?? [];
  return lines.map((line) => {
    const [, work, against, target = "", ratio = ""] = line.split("|").map((cell) => cell.replaceAll("`", "").trim());
    return { label: `${work}, against ${against}`, target: parseFloat(target), ratio: parseFloat(ratio) };
  });
}

export function performanceChart(page: string): string {
  const rows = rowsOf(page).filter(({ target }) => target <= MOST);
  const x = (ratio: number): number => Math.round(LABELS + (Math.min(ratio, MOST) / MOST) * BARS);
  const [width, height] = [LABELS + BARS + 50, TOP + rows.length * ROW + 10];
  const marks = rows.map(({ label, target, ratio }, at) => {
    const y = TOP + at * ROW;
    return `<text x="${LABELS - 10}" y="${y + 14}" text-anchor="end">${label.replace(/[&<]/g, (one) => `&#${one.charCodeAt(0)};`)}</text>
<rect x="${LABELS}" y="${y + 2}" width="${x(ratio) - LABELS}" height="16" fill="${ratio <= target ? "#2563c9" : "#d9730d"}"/>
<path d="M${x(target)} ${y - 1}v22" stroke="#1b1d21" stroke-width="2"/>
<text x="${width - 8}" y="${y + 14}" text-anchor="end">${ratio}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="12" fill="#1b1d21">
<!-- Generated from docs/performance.md. Do not edit. -->
<rect width="100%" height="100%" fill="#ffffff"/>
<text x="8" y="18">Useful's figure as a multiple of the other's. Shorter is better. A stroke marks the target, and orange a miss.</text>
<text x="${x(1)}" y="${TOP - 8}" text-anchor="middle" fill="#5b616b">equal</text>
<path d="M${x(1)} ${TOP - 4}V${height - 8}" stroke="#d3d6dc"/>
${marks.join("\n")}
</svg>
`;
}

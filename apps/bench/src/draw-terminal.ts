export interface TerminalLine {
  text: string;
  /** The user typed it, so it is drawn brighter than the output. */
  isTyped?: boolean;
}

const COLUMNS = 108;
const CHARACTER_WIDTH = 8.45;
const LINE_HEIGHT = 20;
const MARGIN = 18;

const escapeXml = (text: string) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Breaks a line at spaces, so that it fits the picture. */
function wrap(line: TerminalLine): TerminalLine[] {
  if (line.text.length <= COLUMNS) return [line];

  const space = line.text.lastIndexOf(" ", COLUMNS);
  const end = space > 0 ? space : COLUMNS;
  return [
    { ...line, text: line.text.slice(0, end) },
    ...wrap({ ...line, text: line.text.slice(end).trimStart() }),
  ];
}

/** An SVG picture of a terminal that shows these lines. */
export function drawTerminal(lines: readonly TerminalLine[]): string {
  const texts = lines.flatMap(wrap).map(({ text, isTyped }, index) => {
    const top = MARGIN + (index + 0.75) * LINE_HEIGHT;
    const colour = isTyped ? "#7ee787" : "#d1d7e0";
    return `<text x="${MARGIN}" y="${top}" fill="${colour}" xml:space="preserve">${escapeXml(text)}</text>`;
  });

  const width = Math.ceil(COLUMNS * CHARACTER_WIDTH + 2 * MARGIN);
  const height = texts.length * LINE_HEIGHT + 2 * MARGIN;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14">`,
    "<title>A run of the vecferry command</title>",
    `<rect width="${width}" height="${height}" rx="8" fill="#161b22"/>`,
    ...texts,
    "</svg>\n",
  ].join("\n");
}

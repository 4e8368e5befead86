/** Two rows of dots to a line of text: neither lit, the lower, the upper, both. */
const HALF_BLOCKS = [' ', '▄', '▀', '█'];

/** The glass in a frame, for a terminal. Dark rows at the foot, such as pins outside the duty, are left off. */
export function drawGlass(glass: readonly string[]): string {
  const width = glass[0]?.length ?? 0;
  const rows = glass.slice(0, Math.max(2, glass.findLastIndex((row) => row.includes('#')) + 1));
  const lines: string[] = [];
  for (let top = 0; top < rows.length; top += 2) {
    const cells = [...rows[top]].map(
      (dot, x) => HALF_BLOCKS[(dot === '#' ? 2 : 0) + (rows[top + 1]?.[x] === '#' ? 1 : 0)],
    );
    lines.push(`│${cells.join('')}│`);
  }
  return [`┌${'─'.repeat(width)}┐`, ...lines, `└${'─'.repeat(width)}┘`].join('\n');
}

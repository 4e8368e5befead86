const BYTES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).toUpperCase().padStart(2, '0'));

/** Upper-case hex digits, two unless more are needed. */
export function hex(value: number): string {
  return BYTES[value] ?? value.toString(16).toUpperCase();
}

export function binary(value: number, width: number): string {
  return value.toString(2).padStart(width, '0');
}

/** 0 to count - 1. */
export function range(count: number): number[] {
  // Several times as quick as Array.from, and the generated scenarios make millions of these.
  const numbers: number[] = [];
  for (let index = 0; index + 1 <= count; index++) numbers.push(index);
  return numbers;
}

const TIME_UNITS = Object.entries({ s: 1e12, ms: 1e9, us: 1e6, ns: 1e3 });

/** Picoseconds for people: `41.2 ms`. */
export function formatTime(picoseconds: number): string {
  const [unit, size] = TIME_UNITS.find(([, least]) => picoseconds >= least) ?? ['ps', 1];
  return `${Number((picoseconds / size).toPrecision(5))} ${unit}`;
}

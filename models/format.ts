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
  return Array.from({ length: count }, (_, index) => index);
}

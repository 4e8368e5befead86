/** A port of the top module, with its range as declared. */
export interface Port {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
  readonly left: number;
  readonly right: number;
}

export function widthOf({ left, right }: Port): number {
  return Math.abs(left - right) + 1;
}

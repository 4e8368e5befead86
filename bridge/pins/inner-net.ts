/** A clock that the design makes for itself: an oscillator model, a divided clock or a one-cycle enable. */
import { readFileSync } from 'node:fs';
import { innerClocks } from '../formats/verilog-clocks.js';
import { parseVerilog } from '../formats/verilog-text.js';
import { isVhdl } from '../formats/vhdl-text.js';
import { type Port, parseSelection } from './port.js';
import type { PortRequest } from './port-map.js';

export interface InnerNet {
  /** The names from the top module down. Any of them may end in an index, as `count[7]` does. */
  readonly path: readonly string[];
  readonly inverted: boolean;
}

interface Design {
  readonly top: string;
  readonly sources?: readonly string[];
}

const STEP = /^[A-Za-z_][\w$]*(?:\[\d+\])?$/;

function isMentioned(name: string, { sources = [] }: Design): boolean {
  const word = new RegExp(`(?<![\\w$])${name.replaceAll('$', '\\$')}(?![\\w$])`, sources.some(isVhdl) ? 'i' : '');
  return sources.some((source) => word.test(readFileSync(source, 'latin1')));
}

/**
 * The net that a text names, unless that is an input port. Only a simulator can tell whether the net exists, but a lone
 * name that no source has is a misspelt port.
 */
export function innerNet(text: string, design: Design, ports: readonly Port[]): InnerNet | undefined {
  const { name, range, inverted } = parseSelection(text);
  const port = ports.find((each) => [name, text].some((said) => said.toLowerCase() === each.name.toLowerCase()));
  if (port && port.direction !== 'output') return undefined;
  if (range && range.left !== range.right) return undefined;
  const path = `${port?.name ?? name}${range ? `[${range.left}]` : ''}`.split('.');
  if (!path.every((step) => STEP.test(step))) return undefined;
  if (path.length === 1) return port || isMentioned(name, design) ? { path, inverted } : undefined;
  return { path: path[0] === design.top ? path.slice(1) : path, inverted };
}

/** Whether a config's oscillator is a net inside the design, as far as its text can tell with no list of the ports. */
export function namesOwnClock({ chip, ports, rtl }: PortRequest & { readonly rtl: Design }): boolean {
  const written = ports[chip.oscillator];
  if (typeof written !== 'string') return false;
  const { name } = parseSelection(written);
  if (name.includes('.')) return true;
  const modules = (rtl.sources ?? []).flatMap((source) => parseVerilog(source, readFileSync(source, 'latin1')).modules);
  return innerClocks(rtl.top, modules).some(({ path }) => path === name);
}

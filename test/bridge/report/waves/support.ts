import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { comsegJson, type Options, ROOT, scriptFile } from '../../../support/cli.js';

/** The faults of test/clones/faulty, by the byte that picks each. */
export const FAULT = {
  none: '00',
  allX: '02',
  oneDot: '06',
  lingers: '0A',
  badLevel: '0B',
  finishes: '0C',
  loops: '0E',
};

/** Two lines of H and some icons, on the clone with a fault. The timed faults come 3,000 clocks after it is picked. */
export function runFaulty(fault: string, flags: string[] = [], options?: Options, rest = 'frames 20') {
  const start = 'reset\ncmd 0E 27 80\ndata 48*64 00*64\ncmd 40\ndata 15*16\ncmd 29\n';
  const script = scriptFile(`${start}deselected cmd ${fault}\ncmd 80\nread 2\n${rest}\n`);
  return comsegJson(['run', join(ROOT, 'test/clones/faulty'), '--script', script, ...flags], options);
}

export const WAVES = 'out/test.6800-8';

/** A whole VCD in memory, read in the plainest way so that it owes nothing to comseg's own reader. */
export function readWaves(path: string) {
  const [head, body] = readFileSync(path, 'latin1').split('$enddefinitions $end\n');
  const ids = new Map<string, string>();
  const scopes: string[] = [];
  for (const words of head.split('\n').map((line) => line.trim().split(/ +/))) {
    if (words[0] === '$scope') scopes.push(words[2]);
    if (words[0] === '$upscope') scopes.pop();
    if (words[0] === '$var') ids.set([...scopes, words[4]].join('.').replace(/^comseg\./, ''), words[3]);
  }
  const byId = new Map([...ids.values()].map((id) => [id, new Map<number, string>()]));
  const times: number[] = [];
  for (const line of body.trimEnd().split('\n')) {
    if (line[0] === '#') {
      times.push(Number(line.slice(1)));
      continue;
    }
    const [value, id] = line.includes(' ') ? line.slice(1).split(' ') : [line[0], line.slice(1)];
    const history = byId.get(id);
    if (!history) throw new Error(`undeclared: ${line}`);
    history.set(times[times.length - 1], value.replaceAll('\\040', ' '));
  }
  const changes = (name: string) => {
    const all = [...(byId.get(ids.get(name) ?? '') ?? [])];
    if (all.length === 0) throw new Error(`no values for ${name}`);
    return all.filter(([, value], index) => value !== all[index - 1]?.[1]);
  };
  return {
    header: JSON.parse(/^\$comment comseg (.*) \$end\n/.exec(head)?.[1] ?? 'null'),
    names: [...ids.keys()],
    times,
    changes,
    /** The value once the changes at that time are made. */
    at: (name: string, time: number) => changes(name).findLast(([when]) => when <= time)?.[1],
  };
}

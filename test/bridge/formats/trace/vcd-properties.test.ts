import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENCODINGS } from '../../base/fixtures.js';
import { damage, outcome } from './damage.js';
import { memory, record } from './record.js';

interface Dump {
  readonly header: string;
  readonly body: string;
  /** What a listener should hear, as `record` writes it. */
  readonly steps: string[];
}

const net = fc.record({
  id: fc.string({ unit: fc.constantFrom(...'!#$01b~'), minLength: 1, maxLength: 6 }),
  width: fc.constantFrom(1, 1, 1, 2, 4, 7, 8, 33, 1000),
});
const digits = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'01'), minLength: 1, maxLength: 13 }),
  fc.string({ unit: fc.constantFrom(...'0101xz'), minLength: 1, maxLength: 13 }),
);
const step = fc.record({
  delay: fc.integer({ min: 1, max: 2 ** 31 - 1 }),
  changes: fc.array(fc.tuple(fc.nat(), digits, fc.boolean()), { minLength: 1, maxLength: 5 }),
});

const dumps: fc.Arbitrary<Dump> = fc
  .tuple(
    fc.uniqueArray(net, { minLength: 1, selector: ({ id }) => id }),
    fc.array(step),
    fc.constantFrom('\n', ' ', '\t'),
  )
  .map(([nets, timeline, between]) => {
    const variables = nets.map(({ id, width }, index) => `$var wire ${width} ${id} s${index} $end\n`);
    let time = 0;
    let body = '';
    const steps = timeline.map(({ delay, changes }) => {
      time += delay;
      body += `#${time}`;
      const heard = changes.map(([pick, pattern, short]) => {
        const { id, width } = nets[pick % nets.length];
        const written = short ? pattern.slice(0, width) : ''.padEnd(width, pattern);
        body += between + (width === 1 ? written + id : `b${written} ${id}`);
        return `s${pick % nets.length}=${written.padStart(width, written[0] === '1' ? '0' : written[0])}`;
      });
      body += '\n';
      return [time * 10, ...heard].join(' ');
    });
    return {
      header: `$comment é $end\n$timescale 10ps $end\n${variables.join('')}$enddefinitions $end\n`,
      body,
      steps,
    };
  });

const chunkSizes = fc.oneof(fc.integer({ min: 1, max: 64 }), fc.constant(1 << 16));
const changesOf = (steps: string[]): string[] =>
  steps.flatMap((line) => {
    const [time, ...changes] = line.split(' ');
    return changes.map((change) => `${time} ${change}`);
  });

describe('any VCD', { timeout: 60_000 }, () => {
  it('reads back, however it is saved and wherever the chunks end', async () => {
    const encodings = fc.constantFrom(...Object.values(ENCODINGS));
    const lineEnds = fc.constantFrom('\n', '\r\n', '\r', ' \t\n');
    const property = fc.asyncProperty(dumps, encodings, lineEnds, chunkSizes, async (dump, encode, lineEnd, size) => {
      const { steps, end } = await record(memory(encode((dump.header + dump.body).replaceAll('\n', lineEnd)), size));
      expect(steps).toEqual(dump.steps);
      expect(end.warnings).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('gives its first changes and no others when it is cut off, with a warning if a line was lost', async () => {
    const property = fc.asyncProperty(dumps, fc.noBias(fc.nat()), chunkSizes, async (dump, cut, size) => {
      const kept = dump.body.slice(0, cut % (dump.body.length + 1));
      const { steps, end } = await record(memory(dump.header + kept, size));
      const wholeLines = await record(memory(dump.header + kept.slice(0, kept.lastIndexOf('\n') + 1)));
      const changes = changesOf(steps);
      expect(changes).toEqual(changesOf(dump.steps).slice(0, changes.length));
      expect(changes.length).toBeGreaterThanOrEqual(changesOf(wholeLines.steps).length);
      if (/\nb[01xz]* ?$/.test(kept)) expect(end.cutOff).toBe(true);
    });
    await fc.assert(property, { seed: 2, numRuns: 200 });
  });

  // Chunks of one byte never reach the hot loop, so this also holds it to the general parser.
  it('gives the same changes or the same InputError when damaged, wherever the chunks end', async () => {
    const property = fc.asyncProperty(dumps, damage, fc.boolean(), async ({ header, body }, spoil, anywhere) => {
      const tail = Buffer.from(`${body}\n`);
      const file = anywhere ? spoil(Buffer.from(header + body)) : Buffer.concat([Buffer.from(header), spoil(tail)]);
      const read = (size: number): Promise<unknown> =>
        outcome(record(memory(file, size)).then(({ steps, end }) => [steps, end]));
      expect(await read(1)).toEqual(await read(1 << 16));
    });
    await fc.assert(property, { seed: 3, numRuns: 150 });
  });

  it('tells thousands of ids apart', async () => {
    const ids = Array.from({ length: 5000 }, (_, index) => (index * (index % 2 ? 1 : 7919)).toString(36));
    const header = ids.map((id) => `$var wire 1 ${id} ${id} $end\n`).join('');
    const { steps } = await record(memory(`${header}$enddefinitions $end\n${ids.map((id) => `1${id}\n`).join('')}`));
    expect(steps).toEqual([`0 ${ids.map((id) => `${id}=1`).join(' ')}`]);
  });
});

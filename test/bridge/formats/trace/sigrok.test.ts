import fc from 'fast-check';
import { type Zippable, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { openTrace } from '../../../../bridge/formats/trace/open.js';
import { scratch } from '../../base/fixtures.js';
import { damage, outcome } from './damage.js';
import { memory, record } from './record.js';

const METADATA = `[global]
sigrok version=0.5.2

[device 1]
capturefile=logic-1
samplerate=200 kHz
probe1=RS
probe3=R/W
analog9=A0
unitsize=1
`;
const STEPS = ['0 RS=1 R/W=0', '10000000 RS=0 R/W=1', '15000000 RS=1'];

/** A small capture, with some members replaced, added or (as undefined) left out. */
function capture(members: Record<string, string | Uint8Array | undefined> = {}, level: 0 | 6 = 6): Buffer {
  const all = { version: '2', metadata: METADATA, 'logic-1-1': Uint8Array.of(1, 3, 4, 5, 5), ...members };
  const files: Zippable = {};
  for (const [name, data] of Object.entries(all)) if (data !== undefined) files[name] = Buffer.from(data);
  return Buffer.from(zipSync(files, { level, mtime: '2020-01-02' }));
}

/** Rewrites a zip's last member and its end in Zip64 form, with the unpacked size given. */
function asZip64(zip: Buffer, size: number): Buffer {
  const [entry, end] = [zip.lastIndexOf('PK\x01\x02'), zip.lastIndexOf('PK\x05\x06')];
  const head = Buffer.from(zip.subarray(0, end));
  head.writeUInt32LE(0xffffffff, entry + 24);
  head.writeUInt16LE(12, entry + 30);
  const extra = Buffer.from('\x01\0\x08\0'.padEnd(12, '\0'));
  extra.writeBigUInt64LE(BigInt(size), 4);
  const end64 = Buffer.from('PK\x06\x06'.padEnd(56, '\0'));
  for (const count of [24, 32]) end64.writeBigUInt64LE(BigInt(zip.readUInt16LE(end + 10)), count);
  end64.writeBigUInt64LE(BigInt(zip.readUInt32LE(end + 12) + 12), 40);
  end64.writeBigUInt64LE(BigInt(zip.readUInt32LE(end + 16)), 48);
  const locator = Buffer.from('PK\x06\x07'.padEnd(20, '\0'));
  locator.writeBigUInt64LE(BigInt(end + 12), 8);
  return Buffer.concat([head, extra, end64, locator, Buffer.from(zip.subarray(end)).fill(0xff, 8, 20)]);
}

describe('a sigrok capture', { timeout: 60_000 }, () => {
  const { save } = scratch();

  it('lists its channels and streams the selected ones', async () => {
    const { trace, steps, end } = await record(save('misnamed.vcd', capture()));
    expect(trace).toMatchObject({ format: 'sigrok', samplePeriodPs: 5e6, warnings: [] });
    expect(trace.signals.map(({ name, logic }) => `${name} ${logic}`)).toEqual(['RS true', 'R/W true', 'A0 false']);
    expect(steps).toEqual(STEPS);
    expect(end).toEqual({ timePs: 25e6, cutOff: false, warnings: [] });
  });

  it('reads version 1', async () => {
    const metadata = METADATA.replaceAll('=', ' = ').replaceAll('\n', '\r\n');
    const old = capture({ version: '1', metadata, 'logic-1-1': undefined, 'logic-1': Uint8Array.of(1, 3, 4, 5) });
    expect((await record(memory(old))).steps).toEqual(STEPS);
  });

  it('reads Zip64', async () => {
    expect((await record(memory(asZip64(capture(), 5)))).steps).toEqual(STEPS);
  });

  it('rounds times to a picosecond with no drift', async () => {
    const members = { metadata: METADATA.replace('200 kHz', '1.5 MHz'), 'logic-1-1': Buffer.alloc(3e6).fill(1, 1) };
    const { steps, end } = await record(memory(capture(members)));
    expect([steps[1], end.timePs]).toEqual(['666667 RS=1', 2e12]);
  });

  it('warns of a channel that the samples do not hold', async () => {
    const trace = await openTrace(memory(capture({ metadata: `${METADATA}probe9=E\n` })));
    expect(trace.warnings).toEqual(['t: channel "E" has no samples, so it is left out.']);
  });

  it.each([
    [capture({ version: undefined }), /not a sigrok capture/],
    [capture({ version: '3' }), /format "3" is not 1 or 2/],
    [capture({ metadata: '[device 1]\nanalog1=A0' }), /no logic channels/],
    [capture({ metadata: METADATA.replace('unitsize=1', 'unitsize=9') }), /unitsize "9"/],
    [capture({ metadata: METADATA.replace('200 kHz', '0 Hz') }), /samplerate "0 Hz"/],
    [capture({ 'logic-1-3': 'x' }), /"logic-1-2" are missing/],
    [capture().subarray(0, -30), /its end is cut off/],
    [asZip64(capture(), 2 ** 40), /unpack to over the limit of 16,384 MiB/],
    [asZip64(capture({ 'logic-1-1': Buffer.alloc(1e6) }), 10), /more than its stated size/],
  ])('refuses a bad one and says why (%#)', async (file, message) => {
    await expect(record(memory(file))).rejects.toThrow(message);
  });

  it('reads back any samples, wherever members and chunks end', async () => {
    const bytes = fc.array(fc.oneof(fc.constant(0), fc.nat(255)), { minLength: 8, maxLength: 96, size: 'max' });
    const shape = fc.record({
      unit: fc.integer({ min: 1, max: 8 }),
      member: fc.integer({ min: 5, max: 100 }),
      chunk: fc.integer({ min: 1, max: 100 }),
      level: fc.constantFrom(0, 6),
    });
    const property = fc.asyncProperty(bytes, shape, fc.uniqueArray(fc.nat(63)), async (data, how, picks) => {
      const bits = picks.filter((bit) => bit < how.unit * 8);
      const probes = bits.map((bit) => `probe${bit + 1}=D${bit}\n`).join('');
      const members: Record<string, string | Uint8Array> = {
        metadata: `[device 1]\ncapturefile=logic-1\nsamplerate=1 GHz\nunitsize=${how.unit}\n${probes}`,
      };
      for (let at = 0; at < data.length; at += how.member) {
        members[`logic-1-${at / how.member + 1}`] = Uint8Array.from(data.slice(at, at + how.member));
      }
      const count = Math.floor(data.length / how.unit);
      const level = (sample: number, bit: number): number => (data[sample * how.unit + (bit >> 3)] >> (bit % 8)) & 1;
      const expected = Array.from({ length: count }, (_, sample) => {
        const changed = bits.filter((bit) => sample === 0 || level(sample, bit) !== level(sample - 1, bit));
        return [sample * 1000, ...changed.map((bit) => `D${bit}=${level(sample, bit)}`)].join(' ');
      });
      const { steps, end } = await record(memory(capture(members, how.level), how.chunk));
      expect(steps).toEqual(expected.filter((line) => line.includes('=')));
      expect(end.timePs).toBe(count * 1000);
    });
    await fc.assert(property, { seed: 4, numRuns: 60 });
  });

  it('gives the right changes or an InputError when damaged', async () => {
    const files = fc.constantFrom(capture(), capture({}, 0), asZip64(capture(), 5));
    const property = fc.asyncProperty(files, damage, async (file, spoil) => {
      const result = await outcome(record(memory(spoil(file))));
      if (typeof result === 'string') expect(result).toMatch(/^t:/);
      else expect(result.steps).toEqual(STEPS);
    });
    await fc.assert(property, { seed: 5, numRuns: 300 });
  });

  it('is refused wherever it is cut off', async () => {
    const file = capture();
    for (let length = 0; length < file.length; length++) {
      expect(await outcome(record(memory(file.subarray(0, length))))).toMatch(/^t:/);
    }
  });
});

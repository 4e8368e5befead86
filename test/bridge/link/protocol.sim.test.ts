import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { decode, encode } from '@msgpack/msgpack';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { ToolError } from '../../../bridge/base/errors.js';
import { findChip } from '../../../bridge/base/names.js';
import { Child } from '../../../bridge/base/processes.js';
import { referenceConfig } from '../../../bridge/config/config.js';
import { Feed } from '../../../bridge/link/feed.js';
import { checkHello, decodeReply } from '../../../bridge/link/protocol.js';
import { ShimServer } from '../../../bridge/link/socket.js';
import { LEVEL_CODING } from '../../../bridge/pins/coding.js';
import { SampleDecoder } from '../../../bridge/scoreboard/sample.js';
import { Scoreboard } from '../../../bridge/scoreboard/scoreboard.js';
import { buildDesign, findSimulator } from '../../../bridge/sim/design.js';

const chip = findChip('s6a0093');
const SEEDED = { seed: 93, numRuns: 300 };

function packed(items: [time: number, word: number][]) {
  const bytes = Buffer.alloc(12 * items.length);
  for (const [index, [time, word]] of items.entries()) {
    bytes.writeDoubleLE(time, 12 * index);
    bytes.writeUInt32LE(word, 12 * index + 8);
  }
  return bytes;
}

function refusesCleanly(work: () => void) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(ToolError);
  }
}

describe('the bridge reading the shim', () => {
  it('reads any reply that msgpack can write', () => {
    fc.assert(
      fc.property(fc.maxSafeNat(), fc.uint8Array(), (until, records) => {
        expect(decodeReply(encode(['done', until, records]))).toEqual({ until, records, finished: false });
      }),
      SEEDED,
    );
  });

  it('refuses anything else with a tool error', () => {
    const message = fc.oneof(
      fc.uint8Array(),
      fc.jsonValue().map((value) => encode(value)),
    );
    fc.assert(
      fc.property(message, (bytes) => {
        expect(() => decodeReply(bytes)).toThrow(ToolError);
        expect(() => checkHello(bytes)).toThrow(ToolError);
      }),
      SEEDED,
    );
    expect(() => checkHello(encode(['hello', 2]))).toThrow(/version/);
  });

  it('never crashes or hangs on garbled records', () => {
    const time = fc.oneof(fc.nat(2000), fc.double());
    const word = fc.tuple(fc.nat(3), fc.nat(3)).map(([kind, id]) => kind * 2 ** 30 + id);
    const records = fc.tuple(fc.array(fc.tuple(time, word)), fc.uint8Array({ maxLength: 200 }));
    fc.assert(
      fc.property(records, fc.nat(1100), ([items, tail], until) => {
        const scoreboard = new Scoreboard({ chip, panel: { showsM: true } });
        const feed = new Feed(scoreboard, [10, 10], new SampleDecoder(chip, LEVEL_CODING, true));
        feed.sent({ events: packed([[0, 0x10000]]), until: 1007 });
        refusesCleanly(() => feed.take({ records: Buffer.concat([packed(items), tail]), until, finished: false }));
        expect(scoreboard.tally.edges).toBeLessThanOrEqual(100);
      }),
      SEEDED,
    );
  });
});

it('listens where only this user can reach, and for one peer only', async () => {
  const server = new ShimServer();
  expect(statSync(dirname(server.path)).mode & 0o777).toBe(0o700);
  const first = new WebSocket(`ws+unix:${server.path}`).on('error', () => undefined);
  (await server.joined).terminate();
  first.terminate();
  const refused = await new Promise((resolve) => new WebSocket(`ws+unix:${server.path}`).on('error', resolve));
  expect(refused).toMatchObject({ code: 'ENOENT' });
});

describe('the shim, against ws and @msgpack/msgpack', () => {
  /** Starts the shim, sends it these messages, and collects what it says until it has said `count` things or gone. */
  async function converse(messages: (Uint8Array | Uint8Array[])[], count: number) {
    const { program, config } = await buildDesign(referenceConfig(chip), findSimulator('icarus'));
    const server = new ShimServer();
    const child = new Child(program.command, program.args, {
      cwd: config.rtl.folder,
      env: { COMSEG_SOCKET: server.path },
    });
    const socket = await server.joined;
    const heard: unknown[][] = [];
    socket.on('error', () => undefined);
    socket.on('message', (message: Buffer) => heard.push(decode(message) as unknown[]) === count && socket.close());
    for (const parts of messages.map((message) => (Array.isArray(message) ? message : [message]))) {
      socket.ping();
      for (const [index, part] of parts.entries()) socket.send(part, { fin: index === parts.length - 1 });
    }
    return { heard, ...(await child.exited), output: child.output };
  }

  const setup = encode(['setup', 1, 0, [2 ** 40, 2 ** 40]]);
  const idle = (from: number, count: number) =>
    packed(Array.from({ length: count }, (_, index) => [from + 10 * index, 0x30000]));

  it('takes frames of every length, fragments and pings, and times past 32 bits', async () => {
    const large = encode(['run', 2 ** 36 + 7, idle(2 ** 35 + 7, 6000)]);
    const windows = [
      encode(['run', 7, idle(0, 1)]),
      encode(['run', 70_007, idle(15, 50)]),
      [large.subarray(0, 9), large.subarray(9)],
    ];
    const { heard, code } = await converse([setup, ...windows], 4);
    expect(heard.map((message) => message.slice(0, 2))).toEqual([
      ['hello', 1],
      ['done', 7],
      ['done', 70_007],
      ['done', 2 ** 36 + 7],
    ]);
    expect(code).toBe(0);
  });

  it.each([
    ['another version', [encode(['setup', 2, 0, [10, 10]])], /another version/],
    ['a message cut short', [setup, encode(['run', 7, idle(0, 1)]).subarray(0, 12)], /cut short/],
    ['half an event', [setup, encode(['run', 7, new Uint8Array(5)])], /half an event/],
  ])('refuses %s', async (_, messages, complaint) => {
    const { code, output } = await converse(messages, 99);
    expect(code).toBe(3);
    expect(output).toMatch(complaint);
  });
});

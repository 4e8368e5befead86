import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../../../bridge/base/limits.js';
import { openTrace } from '../../../../bridge/formats/trace/open.js';
import { scratch } from '../../base/fixtures.js';
import { memory, type Recording, record } from './record.js';

/** Four lines, so that a body starts on line 5. */
const HEADER = `$timescale 1ps $end
$var wire 1 ! e $end $var wire 4 " db [3:0] $end
$var real 64 # volts $end $var string 0 $ state $end
$enddefinitions $end
`;
const read = (body: string): Promise<Recording> => record(memory(HEADER + body));
const declare = (text: string): ReturnType<typeof openTrace> => openTrace(memory(`${text} $enddefinitions $end`));

describe('a VCD header', () => {
  it.each([
    ['8 ! db [7:0]', { path: 'tb.db', name: 'db', range: { left: 7, right: 0 } }],
    ['80 ! seg[1:80]', { path: 'tb.seg', name: 'seg', range: { left: 1, right: 80 } }],
    ['3 ! q [ 1 : -1 ]', { path: 'tb.q', name: 'q', range: { left: 1, right: -1 } }],
    ['1 ! db [3]', { path: 'tb.db[3]', name: 'db', index: 3 }],
    ['1 ! db(3)', { path: 'tb.db[3]', name: 'db', index: 3 }],
    ['1 ! \\db[3]', { path: 'tb.db[3]', name: 'db', index: 3 }],
    ['8 ! ram(2)', { path: 'tb.ram(2)', name: 'ram(2)' }],
    ['8 ! ram[2][7:0]', { path: 'tb.ram[2]', name: 'ram[2]', range: { left: 7, right: 0 } }],
    ['240 ! seg [79:0][2:0]', { path: 'tb.seg', name: 'seg' }],
    ['1 ! R/W', { path: 'tb.R/W', name: 'R/W' }],
    ['1 ! Channel 0', { path: 'tb.Channel 0', name: 'Channel 0' }],
  ])('takes apart %s', async (text, expected) => {
    const { signals } = await declare(`$scope module tb $end $var wire ${text} $end`);
    expect(signals).toEqual([{ scope: 'tb', id: '!', logic: true, width: Number.parseInt(text, 10), ...expected }]);
  });

  it('follows scopes, skips what it does not know, and keeps comments', async () => {
    const trace = await declare(`$comment two\n\twords $var $end $attrbegin misc 02 $end $var reg 1 $end a $end
      $scope module $unit $end $scope begin g[1] $end $var reg 1 $ b $end $upscope $end $var real 1 % c $end`);
    expect(trace.signals.map(({ path, logic }) => `${path} ${logic}`)).toEqual([
      'a true',
      '$unit.g[1].b true',
      '$unit.c false',
    ]);
    expect(trace.comments).toEqual(['two words $var']);
  });

  it("splits the paths in the names from Vivado's logic analyser", async () => {
    const { signals } = await declare('$version Vivado v2020 $end $var reg 1 ! top/lcd/rs $end');
    expect(signals[0]).toMatchObject({ path: 'top/lcd/rs', scope: 'top/lcd', name: 'rs' });
  });

  it.each([
    ['1 s', '#3', 3e12],
    ['10ns', '#3', 30_000],
    ['100 PS', '#2.5', 250],
    ['1fs', '#1500', 1.5],
    ['1fs', '#20000000000000000', 2e13],
    ['1ps', '#9007199254740991', 2 ** 53 - 1],
  ])('under a timescale of %s reads %s', async (scale, stamp, timePs) => {
    const { end } = await record(memory(`${HEADER.replace('1ps', scale)}${stamp}\n${'1!\n'.repeat(9)}`));
    expect(end.timePs).toBe(timePs);
  });

  it('warns that it takes ns when there is no timescale', async () => {
    expect(await declare('')).toMatchObject({ timescalePs: 1000, warnings: [expect.stringContaining('$timescale')] });
  });

  it.each([
    ['$comment\n  Acquisition with 6/8 channels at 200 kHz\n$end', 5e6],
    ['META samplerate: 50000000\n', 20_000],
    ['$comment at 1 MHz $end', undefined],
  ])('finds the sample period in %j', async (text, period) => {
    expect((await declare(text)).samplePeriodPs).toBe(period);
  });

  it.each([
    ['', /^t: the file is empty/],
    ['time,rs,e\n', /^t:1: expected a VCD declaration .* "time,rs,e". A trace must be/],
    ['$date x $end\n\0\0', /^t:2: this is binary data/],
    ['$date x $end\r\n#0\r\n', /^t:2: .*before \$enddefinitions/],
    ['\n$var wire 1 ! a\n$var wire 1 " b $end', /^t:2: this \$var has no \$end/],
    ['$var wire wide ! a $end', /^t:1: this \$var is malformed/],
    ['$timescale 1 week $end', /"1week" is not a timescale/],
    ['\r\r$var wire 1', /^t:3: the file ends inside this "\$var"/],
    ['$scope module a $end\n'.repeat(LIMITS.nestingDepth + 1), /^t:201: scopes nest past the limit/],
    ['$'.repeat(LIMITS.traceItemBytes + 1), /over the limit of 4 MiB/],
    [gzipSync('PK'), /gunzip/],
    [Buffer.of(0, 0, 0, 0, 0, 0, 0, 1, 0x49), /fst2vcd/],
  ])('refuses a bad one and says why (%#)', async (text, message) => {
    await expect(openTrace(memory(text))).rejects.toThrow(message);
  });
});

describe('a VCD body', () => {
  it('groups changes into steps, and skips steps with none selected', async () => {
    const { steps, end } = await read('$dumpvars 0! $end\n#0 b1001 "\n#5 r1.5 # sIDLE $\n#7 1! #7 0!\n#9\n');
    expect(steps).toEqual(['0 e=0 db=1001', '7 e=1 e=0']);
    expect(end).toEqual({ timePs: 9, cutOff: false, warnings: [] });
  });

  it.each([
    ['b1 "', '0001'],
    ['b0x "', '000x'],
    ['bX1 "', 'xxx1'],
    ['Bz0\t"', 'zzz0'],
    ['z"', 'zzzz'],
    ['1 "', '0001'],
    ['bLHlh "', '0101'],
    ['bUW-Z "', 'xxxz'],
    ['b001010 "', '1010'],
  ])('reads %s as %s', async (change, bits) => {
    expect((await read(`${change}\n`)).steps).toEqual([`0 db=${bits}`]);
  });

  it('feeds every selected name of a net', async () => {
    const text = '$var wire 1 ! a $end $var wire 1 ! b $end $var wire 1 ! c $end $enddefinitions $end 1!';
    expect((await record(memory(text), ({ name }) => name !== 'b')).steps).toEqual(['0 a=1 c=1']);
  });

  it('reads X from $dumpoff to $dumpon, and warns', async () => {
    const { steps, end } = await read('1!\n#4 $DumpOff b0 " $END\n#8 $dumpon 0! b11 " $end\n');
    expect(steps).toEqual(['0 e=1', '4 off e=x db=xxxx', '8 on e=0 db=0011']);
    expect(end.warnings).toEqual([expect.stringMatching(/^t:6: \$dumpoff/)]);
  });

  it('skips comments, whatever their code page', async () => {
    const text = Buffer.from(`$comment \xe9\x01 $end ${HEADER}$comment 1! #9 \xe9\x01 $end #2 0!\n`, 'latin1');
    expect((await record(memory(text))).steps).toEqual(['2 e=0']);
  });

  it('skips the analogue readings that sigrok-cli prints among the changes', async () => {
    const text = `$version libsigrok 0.5.2 $end ${HEADER}#0 1!\nA0: -1.00 V DC\nsda: 1 V\n#5 0!\n`;
    expect((await record(memory(text))).steps).toEqual(['0 e=1', '5 e=0']);
  });

  it.each(['#', '#2', '1', 'b', 'b10', 'b10 ', 'b10\n', 'r1.', '$dump', '$dumpall'])(
    'reads up to a cut at %j, with a warning',
    async (stump) => {
      const { steps, end } = await read(`#20\n1!\n${stump}`);
      expect(steps).toEqual(['20 e=1']);
      expect(end).toEqual({ timePs: 20, cutOff: true, warnings: [expect.stringMatching(/^t:7: the file is cut off/)] });
    },
  );

  it('warns of a comment that swallows the rest', async () => {
    expect((await read('$comment\n#1 1!\n')).end.warnings).toEqual([expect.stringMatching(/^t:5: .*no \$end/)]);
  });

  it.each(['1!', 'b1 "', '#21', '$dumpall 1! $end'])('takes a last line %j that has no line end', async (line) => {
    const [bare, ended] = [await read(`#20\n${line}`), await read(`#20\n${line}\n`)];
    expect([bare.steps, bare.end]).toEqual([ended.steps, ended.end]);
  });

  it('drops a last change whose id may be the start of another', async () => {
    const { steps, end } = await record(memory(`$var wire 1 !a other $end ${HEADER}0!\n1!`));
    expect([steps, end.cutOff]).toEqual([['0 e=0'], true]);
  });

  it.each([
    ['hello', /"hello" is not a change of any declared signal/],
    ['garbage', /expected a time or a value change, but found "garbage"/],
    ['A0: 1 V', /found "A0:"/],
    ['b102 "', /found "b102"/],
    ['b10101 "', /"b10101" does not fit the 4-bit signal "db"/],
    ['r1.5 "', /does not fit/],
    ['b "', /does not fit/],
    ['#5', /time goes backwards at "#5"/],
    ['#12ns', /"#12ns" is not a time/],
    ['$var', /found "\$var"/],
    ['\0', /binary data/],
  ])('refuses %j, with its line', async (line, message) => {
    for (const lineEnd of ['\n', '\r\n', '\r']) {
      const text = `${HEADER}#10\n1!\nb1\n"\n${line}\n#20\n0!\n#30\n1!\n`.replaceAll('\n', lineEnd);
      await expect(record(memory(text))).rejects.toThrow(new RegExp(`^t:9: .*${message.source}`));
    }
  });

  it('refuses to stream a real, or a signal past the limit on width', async () => {
    await expect(record(memory(HEADER), () => true)).rejects.toThrow(/"volts" is not a logic signal/);
    await expect(record(memory(`$var reg 999999999 % ram $end ${HEADER}`))).rejects.toThrow(/"ram" is over the limit/);
  });
});

describe('a trace on disk', () => {
  const { folder, save } = scratch();

  it('opens by content, and streams again after a listener throws', async () => {
    const trace = await openTrace(save('misnamed.sr', `${HEADER}${'1!\n0!\n'.repeat(200_000)}#3\n`));
    const selected = trace.signals.slice(0, 1);
    let changes = 0;
    const fail = (): never => {
      throw new RangeError('enough');
    };
    await expect(trace.stream(selected, { change: fail, step: fail })).rejects.toThrow(RangeError);
    const end = await trace.stream(selected, { change: () => changes++, step: () => {} });
    expect([trace.format, changes, end.timePs]).toEqual(['vcd', 400_000, 3]);
  });

  it('names a missing file and a folder', async () => {
    await expect(openTrace(join(folder, 'none'))).rejects.toThrow(/none: cannot read it: there is no such file/);
    await expect(openTrace(folder)).rejects.toThrow(/it is a folder/);
  });
});

import { type Declare, JSON_FLAG, OUT_FLAG, PIN_FLAG, repeatable } from './common.js';
import { JUNIT_FLAG } from './run.js';

export const declareCheck: Declare = (program, output, done) => {
  program
    .command('check')
    .description('check a recorded trace: the host, and whatever outputs it has')
    .argument('<trace>', 'a VCD, or a sigrok .sr capture')
    .option('--chip <chip>', 'the chip')
    .option('--config <file>', 'take the chip, port names and options from a comseg.yaml')
    .option('--list', "print the trace's signals, and check nothing")
    .option('--bus <bus>', "default: as the trace's straps or signals say")
    .option('--map <pin=signal>', 'the signal of a pin: name, !name, name[7:4], a,b,c or none', repeatable)
    .option('--scope <scope>', "the scope that holds the chip's pins")
    .option(...PIN_FLAG)
    .option('--clock <frequency>', "the chip's clock, where the trace has none (default: nominal)")
    .option('--vdd <volts>', 'the supply, which chooses the timing table (default: the slowest)')
    .option('--outputs <coding>', 'level, logic, or the COM and SEG level of each code: 0,1,4,5/0,2,3,5')
    .option('--font <file>', 'the character ROM as $readmemh text, or learn')
    .option('--waive <rule>', 'a ruled behaviour not to check', repeatable)
    .option('--exact', 'require the reference choice wherever a rule is open')
    .option('--before <script>', 'what the host did before the trace began')
    .option('--at <time>', 'show the glass at this time rather than at the end')
    .option('--transfers <n>', 'how many transfers to list (default: 200, or 100,000 with --json)')
    .option('--strict', 'fail on any warning')
    .option(...OUT_FLAG)
    .option(...JUNIT_FLAG)
    .option(...JSON_FLAG)
    .action(async (trace, flags) =>
      done(await (await import('../../commands/check/check.js')).check(output, trace, flags)),
    );
};

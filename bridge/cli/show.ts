/** The flags of `show`. */
import type { Board } from '../../models/lcd/voltages.js';
import { InputError, quoted } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import { boardSchema } from '../config/schema.js';
import { type Declare, designOptions, JSON_FLAG, PIN_FLAG, pairs, repeatable } from './flags.js';

export const GLASS_FLAG = ['--glass <size>', 'the cells of a character module, such as 16x2 or 20x4'] as const;

function boardFlags(items: readonly string[] | undefined): Board {
  const entries = Object.entries(pairs('--board', items)).map(([name, text]) => {
    const entry = [name.toLowerCase(), text.trim() === '' ? Number.NaN : Number(text)] as const;
    const known = Object.keys(boardSchema.shape);
    if (!known.includes(entry[0])) throw new InputError(unknownName('board value', name, known));
    if (boardSchema.safeParse(Object.fromEntries([entry])).success) return entry;
    throw new InputError(
      `${quoted(text)} will not do for --board ${name}. Give plain volts or ohms, 0 or 1 for a pin, 2 or 3 for boost`,
    );
  });
  return Object.fromEntries(entries);
}

export const declareShow: Declare = (program, output, done) => {
  program
    .command('show')
    .description('run a script on the model alone, and draw the glass')
    .argument('[config]', 'take the chip, font, clock and board from this config')
    .option('--chip <chip>', 'the chip')
    .requiredOption('--script <file>', 'the script')
    .option('--bus <bus>', "default: the chip's first")
    .option(...PIN_FLAG)
    .option(...GLASS_FLAG)
    .option('--font <file>', 'the character ROM, as a font file')
    .option('--board <name=value>', 'a supply, resistor or analogue pin, such as vdd=3.3', repeatable)
    .option('--png <file>', 'draw to a PNG rather than the terminal')
    .option(...JSON_FLAG)
    .action(async (config, flags) => {
      const options = { ...flags, ...designOptions(config, flags), board: boardFlags(flags.board) };
      done(await (await import('../commands/show.js')).show(output, options));
    });
};

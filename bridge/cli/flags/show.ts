import { type Declare, JSON_FLAG, PIN_FLAG, repeatable } from './common.js';

export const declareShow: Declare = (program, output, done) => {
  program
    .command('show')
    .description('run a script on the model alone, and draw the glass')
    .argument('[config]', 'take the chip, font, clock and board from this config')
    .option('--chip <chip>', 'the chip')
    .requiredOption('--script <file>', 'the script')
    .option('--bus <bus>', "default: the chip's first")
    .option(...PIN_FLAG)
    .option('--font <file>', 'the character ROM, as $readmemh text')
    .option('--board <name=value>', 'a supply, resistor or analogue pin, such as vdd=3.3', repeatable)
    .option('--png <file>', 'draw to a PNG rather than the terminal')
    .option(...JSON_FLAG)
    .action(async (config, flags) => done(await (await import('../../commands/show.js')).show(output, config, flags)));
};

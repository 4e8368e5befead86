/** The flags of `vectors` and `replay`. */
import {
  batchOptions,
  type Declare,
  designFlags,
  designOptions,
  JSON_FLAG,
  JUNIT_FLAG,
  PARAMETER_FLAG,
  PIN_FLAG,
  repeatable,
} from './flags.js';

export const declareVectors: Declare = (program, output, done) => {
  program
    .command('vectors')
    .description('write vectors and a stand-alone test bench, from the model alone')
    .argument('[config]', 'take the font, clock, buses and port map from this config')
    .option('--chip <chip>', "with no config, write the bench for this chip's reference clone")
    .option('--script <file>', 'use this script rather than the directed set', repeatable)
    .option('--from <vectors>', 'write the bench and CSV for a stored .vec file or folder, rather than from the model')
    .option('--bus <bus>', 'use only this bus')
    .option(...PIN_FLAG)
    .option('--sim <name>', "the simulator that reads the ports of a config's design")
    .option(...PARAMETER_FLAG)
    .option('--csv', 'write CSV however large it is')
    .option('--no-csv', 'write no CSV')
    .option('--out <dir>', 'where to write', 'out/vectors')
    .option(...JSON_FLAG)
    .action(async (config, flags) => {
      const options = { ...flags, ...designOptions(config, flags), scripts: flags.script };
      done(await (await import('../commands/vectors/vectors.js')).vectors(output, options));
    });

  const replay = program
    .command('replay')
    .description('run stored vectors against a design')
    .argument('<vectors>', 'a .vec file, or a folder of them')
    .argument('[config]', "default: comseg.yaml, or else the reference clone of the vectors' chip");
  designFlags(replay)
    .option('--seed <n>', "seeds Verilator's initial state", '1')
    .option('--bail', 'stop at the first mismatch')
    .option(...JUNIT_FLAG)
    .action(async (path, config, flags) => {
      const options = { ...(await batchOptions(config, flags)), bail: flags.bail };
      done(await (await import('../commands/replay.js')).replay(output, path, options));
    });
  // A replay is always exact.
  replay.options.find(({ long }) => long === '--exact')?.hideHelp();
};

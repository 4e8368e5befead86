/** The keys of a config, from `top` to `font`, for a VHDL design. */
import { relative } from 'node:path';
import { parameterLiterals, type Rtl, typedValue, verilogString } from '../../config/config.js';
import type { PortHints } from '../../pins/clues.js';
import { type Entry, guessed, unguessed, yamlList, yamlText } from './draft.js';
import { fontEntries } from './guess-font.js';
import { readVhdlProject } from './vhdl-project.js';

export interface VhdlDraft {
  /** Enough to read the ports with. */
  readonly rtl: Rtl;
  readonly entries: readonly Entry[];
  readonly hints: PortHints;
  readonly unused: readonly string[];
}

interface Choices {
  readonly top?: string;
  readonly parameters?: Readonly<Record<string, string>>;
}

/** The parameters that were given, and then any others that the font needs or that have no default. */
function parameterEntries(given: Choices['parameters'] = {}, others: readonly Entry[]): Entry[] {
  const own = Object.entries(given).map(([key, text]) => ({ key, value: JSON.stringify(typedValue(text)) }));
  const all = [...own, ...others];
  return all.filter(
    ({ key }, index) => all.findIndex((other) => other.key.toLowerCase() === key.toLowerCase()) === index,
  );
}

/** `folder` is the config's. `hasFont` says that the chip has a character ROM. */
export function draftVhdl(files: readonly string[], folder: string, hasFont: boolean, choices: Choices): VhdlDraft {
  const { top, sources, unused, hints, fileNames, required, ...project } = readVhdlProject(files, choices.top);
  const given = Object.entries(choices.parameters ?? {});
  const strings = [...fileNames.parameters].map(([name, value]): [string, string] => [
    name,
    given.find(([other]) => other.toLowerCase() === name.toLowerCase())?.[1] ?? value,
  ]);
  const [paths, ...font] = hasFont ? fontEntries({ ...fileNames, parameters: new Map(strings) }, sources, folder) : [];
  const open = required.map((name) => unguessed(name, 'the generic has no default'));
  const parameters = parameterEntries(choices.parameters, [
    ...(Array.isArray(paths?.value) ? paths.value : []),
    ...open,
  ]);
  // No port depends on a string, so any will do to read them.
  const standIns = Object.fromEntries(required.map((name) => [name, verilogString('')]));
  return {
    rtl: {
      ...{ top, sources, includes: [], defines: {}, folder },
      parameters: { ...standIns, ...parameterLiterals(choices.parameters ?? {}) },
    },
    entries: [
      guessed('top', yamlText(top), project.topDoubts.join('; ')),
      guessed('sources', yamlList(sources.map((file) => relative(folder, file))), project.sourceDoubts.join('; ')),
      { key: 'parameters', value: parameters },
      ...font,
    ],
    hints,
    unused,
  };
}

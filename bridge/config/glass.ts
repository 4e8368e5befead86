import type { Chip } from '../../models/chip.js';
import type { GlassSize } from '../../models/lcd/cells.js';
import { InputError, quoted } from '../base/errors.js';

/** Reads the size of a module's glass, such as `20x4`, and refuses one that the chip cannot fill. */
export function findGlass(chip: Chip, text: string): GlassSize {
  const most = chip.glass;
  if (!most) throw new InputError(`the ${chip.name} shows dots, not characters, so it takes no size of glass`);
  const [columns, lines] = /^(\d{1,3}) ?[x×] ?(\d{1,3})$/i.exec(text.trim())?.slice(1).map(Number) ?? [0, 0];
  if (columns === 0 || lines === 0) {
    throw new InputError(`a glass is given as columns by lines, such as 16x2 or 20x4, not ${quoted(text)}`);
  }
  if (columns <= most.columns && lines <= most.lines && columns * lines <= most.cells) return { columns, lines };
  const swapped = lines > most.lines && columns <= most.lines ? ` Did you mean ${lines}x${columns}?` : '';
  throw new InputError(
    `one ${chip.name} cannot fill a ${columns}x${lines} glass: it has at most ${most.columns} columns, ${most.lines} lines and ${most.cells} cells.${swapped}`,
  );
}

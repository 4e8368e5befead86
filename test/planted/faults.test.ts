import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { findChip } from '../../bridge/base/names.js';
import { readText } from '../../bridge/base/text.js';
import { parseScript } from '../../bridge/stimulus/script.js';
import { type Edit, plantedSources, readSets, STORED_FAULTS } from './faults.js';

const sets = readSets([STORED_FAULTS]);

describe('the planted faults', () => {
  it.each(sets)('of $name still fit their clone', (set) => {
    const planted = [...plantedSources(set).values()].join('');
    const { rules } = findChip(parse(readText(set.config)).chip);
    for (const [index, fault] of set.faults.entries()) {
      expect(planted, fault.name).toContain(`(planted == ${index + 1})`);
      expect(Object.keys(rules), fault.name).toEqual(expect.arrayContaining([...fault.rules]));
      if (fault.witness) expect(parseScript(fault.witness.script, fault.name).steps[0].op).toBe('reset');
    }
  });

  const withEdits = (...edits: Edit[]): string => {
    const faults = edits.map((edit) => ({ ...sets[0].faults[0], source: undefined, edits: [edit] }));
    return [...plantedSources({ ...sets[0], faults }).values()].join('');
  };

  it('nest where they share a place', () => {
    const edits = [
      { find: 'endmodule', put: 'a($&)a' },
      { find: 'endmodule', put: 'b($&)b' },
      { find: 'endmod', put: 'c($&)c' },
    ];
    expect(withEdits(...edits)).toContain('a(b(c(endmod)cule)b)a');
  });

  it('are refused where an edit has no place, has several, or drops its text', () => {
    expect(() => withEdits({ find: 'no such text', put: '$&' })).toThrow('is not in the source');
    expect(() => withEdits({ find: 'begin', put: '$&' })).toThrow('Choose one with `nth`');
    expect(() => withEdits({ find: 'endmodule', put: '' })).toThrow('must be kept');
  });
});

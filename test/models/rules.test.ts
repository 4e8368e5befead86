import { describe, expect, it } from 'vitest';
import { findChip } from '../../bridge/base/names.js';

describe.each(['s6a0093', 'st7093', 's6a0074', 's6b0728'])('the stated rules of the %s', (name) => {
  const stated = Object.entries(findChip(name).rules).filter(([, { kind }]) => kind === 'stated');

  it.each(stated)("%s names a place in that part's own datasheet", (_rule, { source }) => {
    expect(source).toMatch(new RegExp(`^${name.toUpperCase()} datasheet, \\w`));
  });
});

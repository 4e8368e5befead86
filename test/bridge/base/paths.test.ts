import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { glob } from '../../../bridge/base/paths.js';
import { folderWith } from '../../support/cli.js';

function tree(names: string[]) {
  const base = join(folderWith(Object.fromEntries(names.map((name) => [`my [*] {a,b}/${name}`, '']))), 'my [*] {a,b}');
  return { base, find: (pattern: string) => glob(base, pattern).map((file) => relative(base, file)) };
}

describe('a glob', () => {
  const { base, find } = tree(['rtl/b.v', 'rtl/a.v', 'rtl/.hidden.v', 'rtl/sub.v/cc.v', 'ext/e.v']);
  symlinkSync('../ext', join(base, 'rtl/folder'));
  symlinkSync('../ext/e.v', join(base, 'rtl/link.v'));
  symlinkSync('nowhere', join(base, 'rtl/dead.v'));

  it.each([
    ['rtl/*.v', ['rtl/a.v', 'rtl/b.v', 'rtl/link.v']],
    ['./rtl//?.v', ['rtl/a.v', 'rtl/b.v']],
    ['rtl/**/*.v', ['rtl/a.v', 'rtl/b.v', 'rtl/link.v', 'rtl/sub.v/cc.v']],
    ['rtl/*/*.v', ['rtl/folder/e.v', 'rtl/sub.v/cc.v']],
    ['rtl/folder/**/*.v', ['rtl/folder/e.v']],
    ['rtl/../ext/*', ['ext/e.v']],
    ['rtl/.hidden.v', ['rtl/.hidden.v']],
    ['rtl', []],
    ['rtl/a.v/*', []],
    ['gone/*.v', []],
  ])('takes %s', (pattern, files) => {
    expect(find(pattern)).toEqual(files);
  });

  it('takes an absolute pattern', () => {
    const folder = folderWith({ 'a.v': '' });
    expect(glob(base, join(folder, '*.v'))).toEqual([join(folder, 'a.v')]);
  });

  const ODD = ['m[0]', '{a,b}', '{1..2}', '(a|b)', '+(a)', '@(a)', '!a', 'a+', '^a$', '"a"', "a'b", '#a b', 'é'];
  it.each(ODD)('takes %s as a plain name', (name) => {
    const file = `top/${name}/${name}.v`;
    const odd = tree([file, 'top/a/a.v', 'top/m0/m0.v', 'top/1/1.v']);
    for (const pattern of [file, `top/${name}/*.v`, `*/${name}/*.v`, `**/${name}.v`, `top/*/${name}.?`]) {
      expect(odd.find(pattern), pattern).toEqual([file]);
    }
  });
});

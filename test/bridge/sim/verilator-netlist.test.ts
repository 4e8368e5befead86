import { describe, expect, it } from 'vitest';
import { netlistForm, portsInNetlist } from '../../../bridge/sim/verilator/netlist.js';

/** Both listings are of `module t (input \a<b , output [0:239] col, output [1:0][2:0] p, output [2:0] u [0:3], output real r)`. */
const PORTS = [
  { name: 'a<b', direction: 'input', type: 'bits', left: 0, right: 0, unpacked: [] },
  { name: 'col', direction: 'output', type: 'bits', left: 0, right: 239, unpacked: [] },
  { name: 'p', direction: 'output', type: 'bits', left: 5, right: 0, unpacked: [] },
  { name: 'u', direction: 'output', type: 'bits', left: 2, right: 0, unpacked: [{ left: 0, right: 3 }] },
  { name: 'r', direction: 'output', type: 'real', left: 0, right: 0, unpacked: [] },
];

const bounds = (left: number, right: number) =>
  `<range><const name="32&apos;sh${left}"/><const name="32&apos;sh${right}"/></range>`;
const XML = `<?xml version="1.0" ?><verilator_xml><netlist><module name="t" topModule="1">
  <var name="a&lt;b" dtype_id="1" dir="input"/><var name="col" dtype_id="2" dir="output"/>
  <var name="p" dtype_id="4" dir="output"/><var name="u" dtype_id="5" dir="output"/>
  <var name="r" dtype_id="6" dir="output"/><var name="inner" dtype_id="1"><const name="&#1;"/></var>
  <func name="f"><var name="argument" dtype_id="1" dir="input"/></func></module>
  <typetable><basicdtype id="1" name="logic"/><basicdtype id="2" name="logic" left="0" right="239"/>
  <basicdtype id="3" name="logic" left="2" right="0"/><basicdtype id="6" name="real"/>
  <packarraydtype id="4" sub_dtype_id="3">${bounds(1, 0)}</packarraydtype>
  <unpackarraydtype id="5" sub_dtype_id="3">${bounds(0, 3)}</unpackarraydtype></typetable></netlist></verilator_xml>`;

const variable = (name: string, direction: string, dtypep: string) => ({ type: 'VAR', name, direction, dtypep });
const basic = (addr: string, keyword: string, range?: string) => ({ type: 'BASICDTYPE', addr, keyword, range });
const JSON_TEXT = JSON.stringify({
  type: 'NETLIST',
  modulesp: [
    {
      ...{ type: 'MODULE', name: 't' },
      stmtsp: [
        ...[variable('a<b', 'INPUT', '(A)'), variable('col', 'OUTPUT', '(B)'), variable('p', 'OUTPUT', '(D)')],
        ...[variable('u', 'OUTPUT', '(E)'), variable('r', 'OUTPUT', '(F)'), variable('inner', 'NONE', '(A)')],
      ],
    },
  ],
  miscsp: [
    {
      type: 'TYPETABLE',
      typesp: [
        ...[basic('(A)', 'logic'), basic('(B)', 'logic', '0:239'), basic('(C)', 'logic', '2:0'), basic('(F)', 'real')],
        { type: 'PACKARRAYDTYPE', addr: '(D)', dtypep: '(D)', declRange: '[1:0]', refDTypep: '(C)' },
        { type: 'UNPACKARRAYDTYPE', addr: '(E)', dtypep: '(E)', declRange: '[0:3]', refDTypep: '(C)' },
      ],
    },
  ],
});

describe("Verilator's listing of a design", () => {
  it('gives the same ports in both forms, with their ranges as declared', () => {
    expect(portsInNetlist(XML, 'xml', 't')).toEqual(PORTS);
    expect(portsInNetlist(JSON_TEXT, 'json', 't')).toEqual(PORTS);
  });

  it('is XML on old versions and JSON on new ones', () => {
    expect(['Verilator 5.044 2026-01-01', 'Verilator 5.046 2026-02-28'].map(netlistForm)).toEqual(['xml', 'json']);
    expect(() => netlistForm('command not found')).toThrow(/no version/);
  });

  it.each([
    ['xml', XML.slice(0, 300), /cut off/],
    ['xml', XML.replace('name="t"', 'name="other"'), /no module t/],
    ['xml', XML.replace('<basicdtype id="2"', '<basicdtype id="9"'), /no type for col/],
    ['json', JSON_TEXT.slice(0, 300), /not a tree/],
    ['json', JSON_TEXT.replace('0:239', '240 bits'), /has the range 240 bits/],
    ['json', JSON_TEXT.replace('INPUT', 'REF'), /a<b is a ref port/],
  ] as const)('is refused where it is not as expected: %s, case %#', (form, text, message) => {
    expect(() => portsInNetlist(text, form, 't')).toThrow(message);
  });
});

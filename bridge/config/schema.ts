import * as z from 'zod/mini';
import { CHIPS } from '../../models/registry.js';

const described = <Schema extends z.ZodMiniType>(schema: Schema, description: string) =>
  z.optional(schema.check(z.describe(description)));

const text = z.string();
const texts = z.union([text, z.array(text)]);
const words = z.union([text, z.array(z.union([text, z.number()]))]);
const scalar = z.union([text, z.number(), z.boolean()]);
const frequency = z.union([text, z.number()]);
const bit = z.literal([0, 1]);
const positive = z.optional(z.number().check(z.positive()));
const levels = z.array(z.literal([0, 1, 2, 3, 4, 5])).check(z.minLength(2), z.maxLength(256));

export const LANGUAGES = ['verilog-2005', 'systemverilog', 'vhdl-93', 'vhdl-2008'] as const;

export const boardSchema = z.strictObject({
  vdd: positive,
  ra: positive,
  rb: z.optional(z.number().check(z.nonnegative())),
  vext: positive,
  vci: positive,
  ref: z.optional(bit),
  intrs: z.optional(bit),
  vout: positive,
  vlcd: positive,
  boost: z.optional(z.literal([2, 3])),
});

export const codingSchema = z.strictObject({ bits: z.int().check(z.gte(1), z.lte(8)), com: levels, seg: levels });
export const splitBusSchema = z.strictObject({
  in: z.optional(texts),
  out: z.optional(texts),
  enable: z.optional(texts),
});

/** `comseg.yaml`. docs/config.md describes each key, and comseg.schema.json is made from this. */
export const configSchema = z.strictObject({
  version: described(z.literal(1), 'The version of this format.'),
  chip: text.check(z.describe('The chip that the design clones.')),
  top: text.check(z.describe('The top module.')),
  sources: texts.check(
    z.describe('HDL files, file lists and .vlt files, relative to this file. They may hold *, ? and **.'),
  ),
  language: described(
    z.enum(LANGUAGES),
    'The language of the sources. Default: by extension, then whichever compiles.',
  ),
  roots: described(texts, 'Further top-level modules, such as glbl.'),
  includes: described(texts, 'Folders to search for `include files.'),
  defines: described(z.record(text, z.nullable(scalar)), 'Verilog macros.'),
  parameters: described(z.record(text, scalar), 'Parameters of the top module. One that is not a number is a string.'),
  flags: described(z.record(text, words), "Further words for a compiler's command, by the simulator's name."),
  plusargs: described(texts, 'Arguments such as +verbose, which the design reads as it runs.'),
  font: described(text, 'The character ROM as a font file, or "learn" to take it from the design.'),
  buses: described(texts, 'The buses that the clone implements. Default: all.'),
  pins: described(z.record(text, bit), 'Straps that the clone has fixed.'),
  clock: described(frequency, 'The chip clock, such as 1MHz. Default: nominal.'),
  clocks: described(z.record(text, frequency), 'Further free-running clocks, by port.'),
  resets: described(z.record(text, bit), "The board's resets, each with the level at which it acts."),
  outputs: described(z.union([z.enum(['level', 'logic', 'one-hot']), codingSchema]), 'How COM and SEG are coded.'),
  ports: described(z.record(text, z.union([texts, splitBusSchema])), 'The port for each chip pin. "!name" inverts.'),
  power_on_reset: described(z.boolean(), 'Whether to test that the design resets itself at power-on.'),
  tie: described(z.record(text, scalar), 'Constant levels for other inputs of the design.'),
  waive: described(texts, 'Ruled behaviours not to check.'),
  board: described(boardSchema, 'The supplies, resistors and analogue pins around the chip, in volts and ohms.'),
});

export type RawConfig = z.infer<typeof configSchema>;
export type RawPorts = NonNullable<RawConfig['ports']>;

/** The text of comseg.schema.json. Names are examples rather than an enum, since comseg takes them in any case. */
export function configJsonSchema(): string {
  const schema = z.toJSONSchema(configSchema, {
    target: 'draft-7',
    override: ({ zodSchema, jsonSchema }) => {
      if (zodSchema === configSchema.shape.chip) jsonSchema.examples = CHIPS.map(({ name }) => name);
    },
  });
  return `${JSON.stringify({ title: 'comseg.yaml', ...schema }, undefined, 2)}\n`;
}

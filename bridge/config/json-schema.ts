import * as z from 'zod/mini';
import { CHIPS } from '../../models/registry.js';
import { configSchema } from './schema.js';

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

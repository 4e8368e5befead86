// Rewrites the config's JSON Schema from bridge/config/schema.ts. Run it with `make generated`.
import { configJsonSchema } from '../bridge/config/json-schema.js';
import { writeFileAtomic } from '../bridge/files/output.js';
import { packagePath } from '../bridge/files/package.js';

writeFileAtomic(packagePath('bridge', 'config', 'comseg.schema.json'), configJsonSchema());

import { matchers } from '@joinery/core/adapter';
import { jestGlobals } from './runner.ts';

export type { SchemaMatchers } from './augment.ts';

jestGlobals().expect.extend(matchers);

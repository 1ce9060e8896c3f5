import { register } from '@joinery/core/adapter/matchers';
import { matchers } from './matchers.ts';
import { jestGlobals } from './runner.ts';

export type { SchemaMatchers } from './augment.ts';

register(jestGlobals().expect, matchers);

import { matchers } from '@joinery/core/adapter';
import { expect } from './runner.ts';

export type { SchemaMatchers } from './augment.ts';

expect.extend(matchers);

import { register } from '@joinery/core/adapter';
import { expect } from './runner.ts';

export type { SchemaMatchers } from './augment.ts';

register(expect);

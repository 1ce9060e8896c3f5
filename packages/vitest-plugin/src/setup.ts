import { register } from '@joinery/core/adapter';
import { runnerExpect } from './runner.ts';

export type { SchemaMatchers } from './augment.ts';

register(runnerExpect());

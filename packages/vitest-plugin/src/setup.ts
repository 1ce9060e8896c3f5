import { register } from '@joinery/core/adapter/matchers';
import { matchers } from './matchers.ts';
import { runnerExpect } from './runner.ts';

export type { SchemaMatchers } from './augment.ts';

register(runnerExpect(), matchers);

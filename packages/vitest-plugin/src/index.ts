export { asyncFixture, type Fixtures, listOf } from '@joinery/core/adapter/fixtures';
export type { SchemaMatchers } from './augment.ts';
export { schemaFixtures, useFixtures } from './fixtures.ts';
export { matchers } from './matchers.ts';
export { joinery } from './plugin.ts';

export { asyncFixture, type Fixtures, listOf, matchers } from '@joinery/core/adapter';
export type { SchemaMatchers } from './augment.ts';
export { schemaFixtures, useFixtures } from './fixtures.ts';
export { joinery } from './plugin.ts';

export { asyncFixture, type Fixtures, listOf } from '@joinery/core/adapter';
export type { SchemaMatchers } from './augment.ts';
export { useFixtures, withFixtures } from './fixtures.ts';
export { matchers } from './matchers.ts';

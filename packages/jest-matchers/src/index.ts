export { asyncFixture, type Fixtures, listOf, matchers } from '@joinery/core/adapter';
export type { SchemaMatchers } from './augment.ts';
export { useFixtures, withFixtures } from './fixtures.ts';

export { asyncFixture, type Fixtures, listOf } from '@joinery/core/adapter/fixtures';
export type { SchemaMatchers } from './augment.ts';
export { useFixtures, withFixtures } from './fixtures.ts';
export { matchers } from './matchers.ts';

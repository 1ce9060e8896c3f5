// What the adapters for test runners need for the matchers. It loads no engine.
// It is no public API, and may change in any release.
export { matchers, type SchemaMatchers } from '../testing/match/matchers.ts';
export { register } from '../testing/match/register.ts';
export { routeMatcher } from '../testing/match/routes.ts';

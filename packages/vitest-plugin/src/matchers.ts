import { routeMatcher, matchers as shared } from '@joinery/core/adapter/matchers';

/** It is an optional peer, so no bundler should look for it. */
const HTTP: string = '@joinery/http';

/** For `expect.extend`. */
export const matchers: typeof shared & { toPassRouteTests: ReturnType<typeof routeMatcher> } = {
  ...shared,
  toPassRouteTests: routeMatcher(() => import(/* @vite-ignore */ HTTP)),
};

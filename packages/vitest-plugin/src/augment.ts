import type { SchemaMatchers as Shared } from '@joinery/core/adapter/matchers';
import type {} from 'vitest';

/** The matchers' types. An entry point that exports them also brings the declarations below. */
export interface SchemaMatchers<R = void> extends Shared<R> {}

declare module 'vitest' {
  interface Matchers<T> extends SchemaMatchers<void | Promise<void>> {}
  interface AsymmetricMatchersContaining extends SchemaMatchers<void | Promise<void>> {}
}

import type { SchemaMatchers as Shared } from '@joinery/core/adapter/matchers';
import type {} from 'expect';

/** The matchers' types. An entry point that exports them also brings the declarations below. */
export interface SchemaMatchers<R = void> extends Shared<R> {}

// For @types/jest.
declare global {
  namespace jest {
    interface Matchers<R> extends SchemaMatchers<R> {}
    interface Expect extends SchemaMatchers<never> {}
    interface InverseAsymmetricMatchers extends SchemaMatchers<never> {}
  }
}

// For @jest/globals.
declare module 'expect' {
  interface Matchers<R> extends SchemaMatchers<R> {}
  interface AsymmetricMatchers extends SchemaMatchers<never> {}
}

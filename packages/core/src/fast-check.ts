export { arbitrary } from './cases/arbitrary.ts';

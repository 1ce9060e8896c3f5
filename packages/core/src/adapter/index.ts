export { checkOptions } from '../options/check.ts';

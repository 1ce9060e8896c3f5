export { makerFor } from './maker.ts';
export { type Recipe, recipeFor, recipeOf } from './source.ts';

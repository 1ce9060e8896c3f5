export { entityFor } from './entity/entity-for.ts';
export type { Entity, EntityClass, EntityValidation } from './entity/types.ts';
export { GenerationError } from './errors.ts';
export { example } from './example.ts';
export { type Factory, factory } from './factory/factory.ts';
export type { Config, DrawContext, Options, Overrides } from './options/types.ts';
export type { Seed } from './random/seed.ts';
export type { SchemaLike } from './spec/schema.ts';

// The parts of a live Joi schema that `contract` reads. They have had this shape since Joi 16.
import type Joi from 'joi';

export interface Branching {
  readonly schema?: Schema;
  readonly concat?: Schema;
  readonly then?: Schema;
  readonly otherwise?: Schema;
  readonly switch?: readonly Branching[];
}

export interface Link {
  readonly type: 'local' | 'value';
  readonly ancestor?: number | 'root';
  readonly path: readonly string[];
}

export interface Rule {
  readonly name: string;
  readonly args?: { readonly regex?: RegExp };
}

export type Schema = Omit<Joi.AnySchema, '$_terms'> & {
  readonly $_root: Joi.Root;
  readonly $_terms: {
    readonly keys?: readonly { readonly key: string; readonly schema: Schema }[] | null;
    readonly patterns?: readonly { readonly regex?: RegExp; readonly schema?: Schema; readonly rule: Schema }[] | null;
    readonly renames?: readonly { readonly from: string | RegExp; readonly to: unknown }[] | null;
    readonly items?: readonly Schema[];
    readonly ordered?: readonly Schema[];
    readonly whens?: readonly Branching[] | null;
    readonly matches?: readonly Branching[];
    readonly shared?: readonly Schema[] | null;
    readonly link?: readonly { readonly ref: Link }[] | null;
  };
  readonly _preferences: Joi.ValidationOptions | null;
  _rules: Rule[];
  clone(): Schema;
};

export const opened = (schema: Joi.Schema): Schema => schema as unknown as Schema;

/** A schema with each of those right inside it changed. `term` says where one is, such as `'keys'` or `'whens'`. */
export function mapInner(schema: Schema, change: (inner: Schema, term: string) => Schema): Schema {
  const each = (inner: Schema, { name }: { name: string }): Schema => change(inner, name);
  const changed = opened(schema.$_modify({ each, ref: false } as never));
  return changed === schema ? schema : opened(changed.$_mutateRebuild());
}

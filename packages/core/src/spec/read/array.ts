import type { Dictionary } from '../../util/values.ts';
import type { JoiRef, Schema } from '../internals.ts';
import type { ArraySpec } from '../types.ts';
import { LENGTH_RULES, type Reader } from './common.ts';

export const arrayReader: Reader<ArraySpec> = {
  flags: ['single', 'sparse'],
  terms: ['items', 'ordered', '_exclusions', '_inclusions', '_requireds'],
  start(common, child) {
    const { $_terms, _flags } = common.schema;
    // An item's presence is its own flag alone: no preference makes an item required.
    const item = (schema: Schema) => {
      const spec = child(schema);
      return schema._flags.presence || spec.presence === 'forbidden' ? spec : { ...spec, presence: 'unset' as const };
    };
    const isForbidden = (schema: Schema): boolean => schema._flags.presence === 'forbidden';
    const items = $_terms.items ?? [];
    return {
      type: 'array',
      ordered: ($_terms.ordered ?? []).map(item),
      items: items.filter((schema) => !isForbidden(schema)).map(item),
      forbidden: items.filter(isForbidden).map(child),
      has: [],
      unique: [],
      sort: undefined,
      single: _flags.single === true,
      sparse: _flags.sparse === true,
    };
  },
  rules: {
    ...LENGTH_RULES,
    items() {},
    has(spec, { schema }, _, child) {
      spec.has = [...spec.has, child(schema as Schema)];
      spec.checked = true;
    },
    unique(spec, { options }, { path, comparator }) {
      const ignoreUndefined = Boolean((options as Dictionary | undefined)?.ignoreUndefined);
      spec.unique = [...spec.unique, { path, comparator, ignoreUndefined }];
    },
    sort(spec, { options }) {
      const { by, order } = options as { by?: JoiRef; order: string };
      spec.sort = { by: by?.path ?? [], descending: order === 'descending' };
      spec.checked = true;
    },
  },
};

import type { Dialect, RowChange } from '../dialects/dialect.ts';

/**
 * Applies changes to stored rows, and gives the rule in the way of each that it could not. If one is, the changes are
 * halved until those at fault stand alone.
 */
export async function applyChanges(
  dialect: Dialect,
  changes: readonly RowChange[],
  update: (some: readonly RowChange[]) => Promise<void>,
): Promise<(string | undefined)[]> {
  try {
    await dialect.atomically(() => update(changes));
    return changes.map(() => undefined);
  } catch (error) {
    const { kind, rule } = dialect.diagnose(error) ?? {};
    if ((kind !== 'collision' && kind !== 'row') || (await dialect.hasEnded?.())) throw error;
    if (changes.length === 1) return [rule ?? (kind === 'row' ? 'trigger' : 'unique')];
    const middle = changes.length >> 1;
    return [
      ...(await applyChanges(dialect, changes.slice(0, middle), update)),
      ...(await applyChanges(dialect, changes.slice(middle), update)),
    ];
  }
}

import { withoutPasswords } from './passwords.ts';
import { withoutSecrets } from './secret-values.ts';

const WIDTH = 100;

/** A browser has no `inspect`, and JSON will do there. */
function print(value: unknown, options: object): string {
  const inspect = globalThis.process?.getBuiltinModule?.('node:util').inspect;
  if (inspect) return inspect(value, options);
  try {
    return JSON.stringify(value) ?? String(value);
  } catch {
    return Object.prototype.toString.call(value);
  }
}

/**
 * A value on one short line, for messages. Lists are cut after `items`, and texts after `characters`. Secrets
 * are masked, by the keys inside the value and by its own `path`.
 */
export function oneLine(given: unknown, { items = 5, characters = 60, path = [] as readonly unknown[] } = {}): string {
  const value = withoutSecrets(typeof given === 'string' ? withoutPasswords(given) : given, path, { depth: 1, items });
  if (typeof value === 'number' && value !== 0) return String(value);
  if (typeof value === 'string' && value.length <= characters && /^[\w .@-]{0,60}$/.test(value)) return `'${value}'`;
  const options = {
    depth: 1,
    breakLength: Infinity,
    compact: true,
    maxArrayLength: items,
    maxStringLength: characters,
  };
  const text = withoutPasswords(print(value, options).replace(/\n\s*/g, ' '));
  return text.length > WIDTH ? `${text.slice(0, WIDTH - 1)}…` : text;
}

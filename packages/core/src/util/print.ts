import { inspect } from 'node:util';

const WIDTH = 100;

/** A value on one short line, for messages. Lists are cut after `items`, and texts after `characters`. */
export function oneLine(value: unknown, { items = 5, characters = 60 } = {}): string {
  if (typeof value === 'number' && value !== 0) return String(value);
  if (typeof value === 'string' && value.length <= characters && /^[\w .@-]{0,60}$/.test(value)) return `'${value}'`;
  const options = {
    depth: 1,
    breakLength: Infinity,
    compact: true,
    maxArrayLength: items,
    maxStringLength: characters,
  };
  const text = inspect(value, options).replace(/\n\s*/g, ' ');
  return text.length > WIDTH ? `${text.slice(0, WIDTH - 1)}…` : text;
}

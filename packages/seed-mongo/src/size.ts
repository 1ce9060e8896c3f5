import { isObjectId } from './driver.ts';

export const MOST_BYTES = 16 * 1024 * 1024;

/** The size of a value in BSON. The driver's own function would refuse ids from another version of it. */
export function bsonSize(value: unknown): number {
  if (typeof value === 'string') return 5 + Buffer.byteLength(value);
  if (typeof value === 'number') return (value | 0) === value ? 4 : 8;
  if (typeof value === 'boolean') return 1;
  if (typeof value === 'bigint' || value instanceof Date) return 8;
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value)) return 5 + value.byteLength;
  if (isObjectId(value)) return 12;
  let size = 5;
  for (const [key, item] of Object.entries(value)) size += 2 + Buffer.byteLength(key) + bsonSize(item);
  return size;
}

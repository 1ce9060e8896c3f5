// What sort of object a value is, in any realm, and without Node's modules so that it works in a browser too.

const tagOf = (value: unknown): string => Object.prototype.toString.call(value);

export const isDate = (value: unknown): value is Date => typeof value === 'object' && tagOf(value) === '[object Date]';
export const isRegExp = (value: unknown): value is RegExp => tagOf(value) === '[object RegExp]';
export const isMap = (value: unknown): value is Map<unknown, unknown> => tagOf(value) === '[object Map]';
export const isSet = (value: unknown): value is Set<unknown> => tagOf(value) === '[object Set]';
export const isUint8Array = (value: unknown): value is Uint8Array =>
  ArrayBuffer.isView(value) && tagOf(value) === '[object Uint8Array]';

export const isBuffer = (value: unknown): value is Buffer =>
  isUint8Array(value) && globalThis.Buffer?.isBuffer(value) === true;

export function utf8Length(text: string): number {
  return globalThis.Buffer ? Buffer.byteLength(text) : new TextEncoder().encode(text).length;
}

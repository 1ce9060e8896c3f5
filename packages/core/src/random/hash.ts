export const GOLDEN = 0x9e3779b9 | 0;

/** Scrambles 32 bits. No two inputs share an output. */
export function mix(bits: number): number {
  let x = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return x ^ (x >>> 15);
}

/** The stream of a child: an object's key by its hash, an array's item or a retry by its number. */
export function fork(stream: number, label: number): number {
  return mix((stream + Math.imul(label + 1, GOLDEN)) | 0);
}

/** 32 bits that stand for a text. */
export function hashText(text: string, basis = 0x1f83d9ab): number {
  let hash = basis;
  for (let i = 0; i < text.length; i++) hash = fork(hash, text.charCodeAt(i));
  return hash;
}

const RETRY = hashText('retry');

/** The stream for another attempt at the same place. Attempt 0 has the place's own. */
export function retryStream(stream: number, attempt: number): number {
  return attempt === 0 ? stream : fork(stream ^ RETRY, attempt);
}

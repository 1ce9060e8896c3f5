/** A small seeded source of chance for building schemas, independent of the one under test. */
export function dice(seed) {
  let state = Math.imul(seed + 1, 0x2c1b3c6d) ^ 0x297a2d39;
  const float = () => {
    state = (Math.imul(state, 747796405) + 2891336453) | 0;
    const word = Math.imul((state >>> ((state >>> 28) + 4)) ^ state, 277803737);
    return (((word >>> 22) ^ word) >>> 0) / 2 ** 32;
  };
  const int = (min, max) => min + Math.floor(float() * (max - min + 1));
  const pick = (list) => list[int(0, list.length - 1)];
  return {
    int,
    pick,
    chance: (probability) => float() < probability,
    text: (alphabet, length) => Array.from({ length }, () => pick(alphabet)).join(''),
    some: (list, count) => [...new Set(Array.from({ length: count }, () => pick(list)))],
  };
}

/** Applies up to `count` random changes to a schema, keeping each only if `accepts` still holds of the result. */
export function decorate(d, schema, changes, count, accepts) {
  let result = schema;
  for (let i = 0; i < count; i++) {
    try {
      const changed = d.pick(changes)(result);
      if (accepts(changed)) result = changed;
    } catch {
      // Joi refuses some combinations when they are built.
    }
  }
  return result;
}

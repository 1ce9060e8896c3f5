module.exports = (given) => {
  const testWith = (spec, mode) => (name, body) => (mode ? test[mode] : test)(name, given.api.withFixtures(spec, body));
  return { describe, test, expect, beforeAll, afterAll, testWith, ...given };
};

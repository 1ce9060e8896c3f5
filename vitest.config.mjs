// The tests that belong to no one package: the examples and the docs' code samples.
export default { test: { include: ['examples/**/*.test.mjs', 'test/*.test.mjs'], testTimeout: 120_000 } };

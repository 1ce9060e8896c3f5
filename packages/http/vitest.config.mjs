export default { test: { include: ['test/**/*.test.mjs'], testTimeout: 60_000 } };

const typecheck = { enabled: true, include: ['test/*.test-d.ts'], tsconfig: 'test/tsconfig.json' };

export default {
  test: { include: ['test/**/*.test.mjs'], testTimeout: 60_000, hookTimeout: 60_000, isolate: false, typecheck },
};

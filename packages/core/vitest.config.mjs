const project = (name, alias) => ({
  resolve: { alias },
  test: {
    name,
    include: ['test/**/*.test.mjs'],
    testTimeout: 120_000,
    isolate: false,
    setupFiles: 'test/setup.mjs',
    typecheck: { enabled: name === 'joi18', include: ['test/**/*.test-d.ts'], tsconfig: 'test/tsconfig.json' },
  },
});

const older = process.env.ALL_TESTS ? [project('joi17', { joi: 'joi17' })] : [];

export default { test: { projects: [project('joi18', {}), ...older] } };

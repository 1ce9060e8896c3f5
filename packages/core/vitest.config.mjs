const project = (name, alias) => ({
  resolve: { alias },
  test: {
    name,
    include: ['test/**/*.test.mjs'],
    testTimeout: 120_000,
    typecheck: { enabled: name === 'joi18', include: ['test/**/*.test-d.ts'], tsconfig: 'test/tsconfig.json' },
  },
});

export default { test: { projects: [project('joi18', {}), project('joi17', { joi: 'joi17' })] } };

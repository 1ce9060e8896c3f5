/** Runs a package's tests twice: with `joi` as Joi 18, and with it as Joi 17. */
export const onBothJois = (test = {}) => ({
  test: {
    projects: [
      { name: 'joi18', alias: {} },
      { name: 'joi17', alias: { joi: 'joi17' } },
    ].map(({ name, alias }) => ({
      resolve: { alias },
      test: {
        name,
        include: ['test/**/*.test.{mjs,ts}'],
        exclude: ['test/projects/**'],
        testTimeout: 120_000,
        ...test,
      },
    })),
  },
});

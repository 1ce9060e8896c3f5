/** The build that every package shares: ESM and CommonJS, each with its own declarations. */
export const library = (entry, extra = {}) => ({
  entry,
  format: ['esm', 'cjs'],
  platform: 'node',
  target: 'node20',
  dts: true,
  fixedExtension: true,
  logLevel: 'warn',
  checks: { legacyCjs: false, pluginTimings: false },
  ...extra,
});

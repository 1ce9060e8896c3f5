const { joinery } = require('@joinery/vitest-plugin');

module.exports = { plugins: [joinery({ seed: 7 })], test: { server: { deps: { external: [/\/dist\//, /\.cjs$/] } } } };

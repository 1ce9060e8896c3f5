import { joinery } from '@joinery/vitest-plugin';

// Installed packages are not transformed, and linked ones should not be either.
export default {
  plugins: [joinery({ seed: process.env.BASE })],
  test: { server: { deps: { external: [/\/dist\//, /\.cjs$/] } } },
};

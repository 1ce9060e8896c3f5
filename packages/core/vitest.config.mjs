import { onBothJois } from '../../vitest.shared.mjs';

export default onBothJois({
  typecheck: { enabled: true, include: ['test/**/*.test-d.ts'], tsconfig: 'test/tsconfig.json' },
});

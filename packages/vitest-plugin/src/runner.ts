export { beforeEach, expect } from 'vitest';

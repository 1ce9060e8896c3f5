import * as core from '@joinery/core';
import * as api from '@joinery/vitest-plugin';
import Joi from 'joi';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';

function testWith(spec, mode) {
  const extended = test.extend(api.schemaFixtures(spec));
  return mode ? extended[mode] : extended;
}

export default { describe, test, testWith, expect, beforeAll, afterAll, spy: vi.fn, Joi, core, api };

import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { lacksBrowser, openPage } from './browser.mjs';
import { sample } from './browser-sample.mjs';

test.skipIf(lacksBrowser)('a Vite bundle of core gives the values that Node does', async () => {
  const entry = fileURLToPath(new URL('browser-sample.mjs', import.meta.url));
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    build: { write: false, lib: { entry, name: 'joinery', formats: ['iife'] } },
  });
  const [{ code }] = output;
  expect(code).not.toContain('browser-external');
  const page = await openPage();
  await page.addScriptTag({ content: code });
  expect(await page.evaluate('joinery.sample()')).toBe(sample());
  // The manual states the size, with Joi.
  expect(gzipSync(code).length).toBeLessThan(280_000);
});

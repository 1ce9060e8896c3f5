// `joinery test`
import type { Seed } from '@joinery/core';
import type { RouteTestOptions } from '@joinery/core/adapter/schemas';
import { progressBar } from '../progress.ts';
import { data } from '../stdout.ts';
import { isRouteList, loadHttp, loadService } from './service.ts';

export interface TestFlags {
  readonly export?: string;
  readonly seed?: Seed;
  readonly skip?: readonly string[];
  readonly timeout?: number;
  readonly budget?: number;
}

export async function test(path: string, flags: TestFlags, signal: AbortSignal): Promise<void> {
  const { testRoutes, formatReport } = await loadHttp();
  const { app, exports } = await loadService(path, flags.export);
  const { actors, values, skip, routes } = exports as RouteTestOptions;
  if (typeof skip === 'function' && flags.skip)
    throw new Error(`--skip cannot be added to the function "skip" of ${path}. Use one of them.`);
  const bar = progressBar();
  const report = await testRoutes(app, {
    ...{ actors, values, seed: flags.seed, timeout: flags.timeout, budget: flags.budget, signal },
    routes: isRouteList(routes) ? routes : undefined,
    skip: flags.skip ? [...((skip as readonly string[] | undefined) ?? []), ...flags.skip] : skip,
    onProgress: ({ done, total }) => bar.show({ name: 'routes', inserted: done, total }),
  })
    .catch((error: unknown) => {
      throw signal.aborted ? new Error('Interrupted.') : error;
    })
    .finally(bar.stop);
  data.write(`${formatReport(report)}\n`);
  if (!report.ok) process.exitCode = 1;
}

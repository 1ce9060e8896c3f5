import type { Progress } from '@joinery/core/adapter/seeding';
import cliProgress from 'cli-progress';

/** A bar for what is being done, such as a table that is being filled. It shows only on a terminal, and leaves nothing behind. */
export function progressBar(): { show(progress: Pick<Progress, 'name' | 'inserted' | 'total'>): void; stop(): void } {
  const bar = new cliProgress.SingleBar(
    {
      format: '{name} {bar} {percentage}%  {value}/{total}',
      stream: process.stderr,
      clearOnComplete: true,
      // Line wrapping would stay off if the process were killed.
      linewrap: true,
      barsize: 30,
    },
    cliProgress.Presets.shades_classic,
  );
  let current: string | undefined;
  return {
    show({ name, inserted, total }) {
      if (name === current) return bar.update(inserted);
      bar.stop();
      bar.start(total, inserted, { name });
      current = name;
    },
    stop: () => bar.stop(),
  };
}

// The locale that --locale names.
import type { Options } from '@joinery/core';
import { didYouMean } from '@joinery/core/adapter/schemas';

/** `de-AT` is Faker's `de_AT`, with its `de` behind it. Faker is slow to load, so that waits until it is needed. */
export async function localeNamed(given: string | undefined): Promise<Options['locale']> {
  if (given === undefined) return undefined;
  const all: Record<string, object> = (await import('@faker-js/faker')).allLocales;
  const names = Object.keys(all).filter((name) => name !== 'base');
  const wanted = given.replaceAll('-', '_').toLowerCase();
  const [language = '', region] = wanted.split('_');
  const own = names.find((name) => name.toLowerCase() === wanted);
  const general = names.find((name) => name === language);
  const isHome = general && new Intl.Locale(general).maximize().region?.toLowerCase() === region;
  if (own ?? isHome) return [...new Set([own, general])].flatMap((name) => all[name ?? ''] ?? []);
  const regional = names.filter((name) => name.split('_')[0] === language);
  const cure =
    regional.length > 0
      ? `. Use one of ${regional.join(', ')}`
      : didYouMean(given, names) || '. Use one of Faker’s, such as de, fr or pt_BR';
  throw new Error(`There is no locale "${given}"${cure}.`);
}

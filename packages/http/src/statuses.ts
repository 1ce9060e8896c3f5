/** What is declared for a status: for itself, for its class, or as the default. */
export function forStatus<T>(responses: Readonly<Record<string, T>> | undefined, status: number): T | undefined {
  return responses?.[status] ?? responses?.[`${Math.floor(status / 100)}XX`] ?? responses?.default;
}

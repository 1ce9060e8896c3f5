// Everyday texts for the types that several databases have. They guide what is drawn, and refuse nothing.

const BYTE = '(?:[1-9]\\d?|1\\d\\d|2[0-4]\\d)';
const LOW = '[1-3]\\d\\.\\d{3}';
const HIGH = '[4-7]\\d\\.\\d{3}';

export const exactly = (source: string): RegExp => new RegExp(`^(?:${source})$`);

export const WORD = '(?:north|south|east|west|red|green|blue|amber|oak|pine|river|hill|stone|cloud|field|harbor)';
export const TIME_OF_DAY = exactly('(?:[01]\\d|2[0-3]):[0-5]\\d:00');
export const IP_V4 = exactly(`10(?:\\.${BYTE}){3}`);
export const IP_V6 = exactly('2001:db8::[1-9a-f][\\da-f]{3}:[1-9a-f][\\da-f]{3}');
export const NETWORK = exactly(`10(?:\\.${BYTE}){2}\\.0/24`);

/** Three corners that never lie on a line. `point` spells one from the patterns for its coordinates. */
export function corners(point: (x: string, y: string) => string): [string, string, string] {
  return [point(LOW, LOW), point(HIGH, LOW), point(HIGH, HIGH)];
}

/** A geometry of a kind such as `polygon`, in well-known text. A ring has to end where it began, so it begins at 0 0. */
export function geometry(kind: string, prefix = '', further = ''): RegExp {
  const [a, b, c] = corners((x, y) => `${x} ${y}${further}`);
  const ring = `\\(\\(0 0${further},${b},${c},0 0${further}\\)\\)`;
  const forms: Record<string, string> = {
    linestring: `LINESTRING\\(${a},${c}\\)`,
    polygon: `POLYGON${ring}`,
    multipoint: `MULTIPOINT\\(${a},${c}\\)`,
    multilinestring: `MULTILINESTRING\\(\\(${a},${c}\\)\\)`,
    multipolygon: `MULTIPOLYGON\\(${ring}\\)`,
    geometrycollection: `GEOMETRYCOLLECTION\\(POINT\\(${a}\\)\\)`,
  };
  return exactly(prefix + (forms[kind] ?? `POINT\\(${a}\\)`));
}

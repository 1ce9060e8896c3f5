// The forms in which one name may be written.

/** `listPrice` and `HTTPStatus` as `list_price` and `http_status`. */
export function snakeCase(name: string): string {
  return name.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3_$2$4').toLowerCase();
}

/** The same for `list_price`, `listPrice` and `List Price`. */
export const bareName = (name: string): string => name.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase();

export function camelCase(name: string): string {
  return name.replace(/(?<=.)_([a-z\d])/g, (_, letter: string) => letter.toUpperCase());
}

/**
 * A password may hold nearly anything, so it runs to the last `@` before the URL ends: at a space, a query, a closing
 * quote or the next URL. Digits that end an address are a port.
 */
const IN_ADDRESS = /(\w:\/\/[^\s:/]*:)(?!\d+[/?"'`,)])(?:(?!:\/\/|["'`][,:}\])]|\?\w+=)\S)*@/g;
const IN_QUERY = /([?&;](?:password|pwd|pass)=)[^\s&;"'`]*/gi;

/** A text with the passwords in its URLs masked, and the rest of it as it was. */
export function withoutPasswords(text: string): string {
  return text.replace(IN_ADDRESS, '$1***@').replace(IN_QUERY, '$1***');
}

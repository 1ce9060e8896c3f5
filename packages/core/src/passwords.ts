/** The password runs to the last `@` before the host. Digits that end an address are a port. */
const IN_ADDRESS = /(\w:\/\/[^\s:/]*:)(?!\d+[/?"'`,)])\S*?@(?=[^\s@/?"'`,]*(?:[\s/?"'`,]|$))/g;
const IN_QUERY = /([?&;](?:password|pwd|pass)=)[^\s&;"'`]*/gi;

/** A text with the passwords in its URLs masked, and the rest of it as it was. */
export function withoutPasswords(text: string): string {
  return text.replace(IN_ADDRESS, '$1***@').replace(IN_QUERY, '$1***');
}

import { isSecretName } from './secret-names.ts';

/**
 * A password may hold nearly anything, so it runs to the last `@` before the URL ends: at a space, a query, a closing
 * quote or the next URL. Digits that end an address are a port.
 */
const IN_ADDRESS = /(\w:\/\/[^\s:/?]*:)(?!\d+[/?"'`,)])(?:(?!:\/\/|["'`][,:}\])]|\?[\w.-]+=)\S)*@/g;
/** A token may stand in place of the user, and MongoDB has one inside a parameter. */
const TOKEN = /(?<=\w:\/\/)(?=[\w-]{24,}@)[a-z_-]*\d[\w-]*|(?<=_TOKEN(?::|%3A))[^\s&,"'`]+/gi;
/** A parameter of a query, or a setting of a connection string such as `host=db password='a b'`. */
const NAMED = /(?:^|[?&;#\s])([\w.%[\]-]{1,100})=/g;
const VALUE = /^(?:'[^']*'(?![^\s&;])|\{[^}]*\}|(?:[^\s&;"'`]|["'`](?![\s,:}\])]|\.?$))+)/;

/** `sig` is the signature of a signed address. Outside a query, only a name that says "password" is taken for one. */
const isSecretSetting = (start: string, name: string): boolean =>
  /^[?&;#]/.test(start) ? name === 'sig' || name === 'key' || isSecretName(name) : /password$|^pwd$/i.test(name);

function withoutSettings(text: string): string {
  let [masked, done] = ['', 0];
  for (const { 0: start, 1: name = '', index } of text.matchAll(NAMED)) {
    const from = index + start.length;
    const value = index >= done && isSecretSetting(start, name) && VALUE.exec(text.slice(from))?.[0];
    if (value) [masked, done] = [`${masked}${text.slice(done, from)}***`, from + value.length];
  }
  return masked + text.slice(done);
}

/** A text with the passwords and tokens in its URLs masked, and the rest of it as it was. */
export function withoutPasswords(text: string): string {
  return withoutSettings(text.replace(IN_ADDRESS, '$1***@').replace(TOKEN, '***'));
}

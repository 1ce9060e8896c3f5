// The one list of names that say that a value is a secret. The build of @joinery/http copies this file into its
// production entries, so it imports nothing.

const anyOf = (words: string): string => `(?:${words.trim().split(/\s+/).join('|')})`;

/** Secret wherever it stands in a name, even as the end of a word: `passwordHash`, `csrftoken`. */
const CLEAR = new RegExp(
  `${anyOf(`
    pass.?word pass.?phrase pass.?code passwd secret token credential (?:api|access|private|signing).?key mnemonic
    \\b(?:pwd|pw|creds|jwt|bearer|authorization|cookie|[th]?otp|cvv|cvc|ssn|csrf|xsrf|hmac|dsn|sid)
    \\b(?:connection.string|security.answer|social.security|(?:seed|recovery).phrase|webhook.ur[li])
  `)}s?\\b`,
);

/** Secret only at the end of a name: `userPin`, but not `pinColour`. */
const AT_END = new RegExp(
  `\\b${anyOf('pass key auth session signature pin card salt')}s?(?: ${anyOf('hash value header confirm(?:ation)?')})?$|` +
    `${anyOf('session.?id sessid card.(?:number|no) \\bcc.number')}$|` +
    `\\b${anyOf(`
      verification verify confirmation activation security reset access invite invitation auth recovery backup login
      mfa fa sms pin time device
    `)} codes?$`,
);

/** Words before `key`, `pass` or `card` that give it an everyday sense. */
const EVERYDAY = new RegExp(
  `\\b${anyOf(`
    sort order group primary foreign partition range row cache lookup idempotency public publishable object file storage
    s3 translation i18n locale message label field column project issue unique short shortcut hot music(?:al)? meta
    feature flag setting config routing boarding day season map page next prev(?:ious)? continuation report
  `)} ${anyOf('key pass pin card token')}s?$`,
);

/** A name that starts or ends like this tells something about a secret: `hasPassword`, `tokenType`. */
const ABOUT = new RegExp(
  `^${anyOf('is has use needs requires? max min total num input output prompt completion')} .*(?:token|password)s?$|` +
    `\\b${anyOf(`
      type kind method mode scheme format algorithm provider status state scope role name label policy strength count
      length size limit used ttl expiry expires expiration lifetime at in enabled required consent version symbol
      (?<!session.?|sess)id (?<!webhook.)ur[li] endpoint
    `)}s?$`,
);

function wordsIn(name: string): string {
  return name
    .slice(-200)
    .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/g, ' ')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .replace(/\b2(?= ?fa\b)|(?<!\bs)\d+(?= |$)/g, '')
    .trim();
}

const verdicts = new Map<string, boolean>();

/** Whether the name of a key, a column or a header says that its value is a secret. */
export function isSecretName(name: string): boolean {
  const known = verdicts.get(name);
  if (known !== undefined) return known;
  const words = wordsIn(name);
  const isSecret =
    (CLEAR.test(words) || (AT_END.test(words) && !isVagueName(words))) && !ABOUT.test(words) && !EVERYDAY.test(words);
  // Names may come from requests, of which there is no end.
  if (verdicts.size > 5000) verdicts.clear();
  if (name.length <= 100) verdicts.set(name, isSecret);
  return isSecret;
}

/** The same for a place in a value. The keys around it count too, as in `credentials.github` and `card.number`. */
export function isSecretPath(path: readonly unknown[]): boolean {
  const names = path.filter((key) => typeof key === 'string');
  const whole = names.slice(-4).join(' ');
  // Whatever holds a `key` would make it look like a kind of key.
  if (names.at(-1) === 'key') return CLEAR.test(wordsIn(whole));
  return isSecretName(names.at(-1) ?? '') || isSecretName(whole);
}

/** These mostly name an error or an entry, and count as secrets only where a client sends them. */
export const isVagueName = (name: unknown): boolean => name === 'code' || name === 'key';

export const isSecretInRequest = (path: readonly unknown[]): boolean => isVagueName(path.at(-1)) || isSecretPath(path);

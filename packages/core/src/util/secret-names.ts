const WORDS =
  /pass(word|phrase|code|wd)|secret|token|credential|apikey|\b(pass|pwd|key|auth|authorization|cookie|session|signature|jwt|otp|pin|cvv|cvc|ssn|card)s?\b|(^|\b(verification|security|reset|access|invite) )code$/;

/** Whether the name of a key or a header says that its value is a secret. */
export const isSecretName = (name: string): boolean =>
  WORDS.test(name.replace(/(?<=[a-z])(?=[A-Z])|[_-]/g, ' ').toLowerCase());

import { isSecretName } from '@joinery/core/adapter/schemas';
import { expect, it } from 'vitest';

const names = (text) => text.trim().split(/\s+/);

it.each(
  names(`
    password password2 newPassword password_hash passwordConfirmation PASSWD pwd pass db_pass passphrase secret clientSecret
    token refresh_token csrftoken tokens X-API-Key APIKey apikey x-api-key-v2 stripeKey private_key AWS_SECRET_ACCESS_KEY
    authorization Proxy-Authorization cookie set-cookie sessionId PHPSESSID connect.sid jwt otp totp pin pinCode cvv cvc2 ssn
    cardNumber creditCard credentials x-hub-signature-256 salt verificationCode 2faCode mfa_code recoveryCodes
    connectionString SENTRY_DSN webhookUrl securityAnswer sslpassword encrypted_password accessToken
  `),
)('%s is a secret', (name) => {
  expect(isSecretName(name)).toBe(true);
});

it.each(
  names(`
    author authorId secretary tokenizer tokenType token_count maxTokens tokenExpiresAt tokenId nextPageToken passwordPolicy
    hasPassword passwordChangedAt passenger passport compass boardingPass sortKey foreign_key publicKey s3Key keyId keyword
    keyboard cardType cardHolder sessionDate session_count authMethod pinned shipping countryCode statusCode zip cookieConsent
    code key
  `),
)('%s is none', (name) => {
  expect(isSecretName(name)).toBe(false);
});

import { withoutPasswords } from '@joinery/core/adapter/schemas';
import { expect, it } from 'vitest';

it.each([
  ['postgres://me:secret@host/db failed for ada@example.com', 'postgres://me:***@host/db failed for ada@example.com'],
  ['mysql://me:p@ss/w:rd@host:3306', 'mysql://me:***@host:3306'],
  ['redis://:secret@host, then redis://:other@host', 'redis://:***@host, then redis://:***@host'],
  ['postgres://host/db?password=secret&user=me', 'postgres://host/db?password=***&user=me'],
  ['postgres://host:5432/db?password=p@ss&user=me', 'postgres://host:5432/db?password=***&user=me'],
  ['postgres://me@host?password=p:a@ss', 'postgres://me@host?password=***'],
  ['postgres://me:one@host/db?ssl-mode=on&sslpassword=t@o', 'postgres://me:***@host/db?ssl-mode=on&sslpassword=***'],
  ["mysql://host/db?password=it's", 'mysql://host/db?password=***'],
  ['libsql://host?authToken=abc&tls=1', 'libsql://host?authToken=***&tls=1'],
  ['"https://host/a?api_key=abc&sortKey=name&sig=x"', '"https://host/a?api_key=***&sortKey=name&sig=***"'],
  [
    'mongodb://host/?authSource=admin&tlsCertificateKeyFilePassword=x',
    'mongodb://host/?authSource=admin&tlsCertificateKeyFilePassword=***',
  ],
  [
    'mongodb://host/?authMechanismProperties=AWS_SESSION_TOKEN:abc',
    'mongodb://host/?authMechanismProperties=AWS_SESSION_TOKEN:***',
  ],
  ['https://ghp_0123456789abcdefghijklmnop@host/repo', 'https://***@host/repo'],
  ["host=db password='a b' user=me", 'host=db password=*** user=me'],
  ['Server=db;Pwd={a;b};User Id=me', 'Server=db;Pwd=***;User Id=me'],
  ['{"url":"http://host:80/a","to":"ada@example.com"}', '{"url":"http://host:80/a","to":"ada@example.com"}'],
  ['http://host:8080 is down. Tell ada@example.com', 'http://host:8080 is down. Tell ada@example.com'],
])('masks the password and no more: %s', (text, masked) => {
  expect(withoutPasswords(text)).toBe(masked);
});

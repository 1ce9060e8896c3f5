import { withoutPasswords } from '@joinery/core/adapter';
import { expect, it } from 'vitest';

it.each([
  ['postgres://me:secret@host/db failed for ada@example.com', 'postgres://me:***@host/db failed for ada@example.com'],
  ['mysql://me:p@ss/w:rd@host:3306', 'mysql://me:***@host:3306'],
  ['redis://:secret@host, then redis://:other@host', 'redis://:***@host, then redis://:***@host'],
  ['postgres://host/db?password=secret&user=me', 'postgres://host/db?password=***&user=me'],
  ['{"url":"http://host:80/a","to":"ada@example.com"}', '{"url":"http://host:80/a","to":"ada@example.com"}'],
  ['http://host:8080 is down. Tell ada@example.com', 'http://host:8080 is down. Tell ada@example.com'],
])('masks the password and no more: %s', (text, masked) => {
  expect(withoutPasswords(text)).toBe(masked);
});

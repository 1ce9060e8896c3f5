// What environment variables and configuration files hold.

import { DIGITS } from '../../text/alphabet.ts';
import { before } from '../numbering.ts';
import type { Form, Kind } from '../types.ts';
import { joined, made, oneOf, usually, whole } from './kind.ts';
import { latinNoun, slug } from './prose.ts';

const database = joined(latinNoun, oneOf('_dev', '_test', '_db'));
const databasePath = joined('/', database);
const period = oneOf('15m', '30m', '1h', '2h', '12h', '1d', '7d', '30d');

/** The usual ports of services, by the names that they go by. */
const PORTS: Readonly<Record<string, number>> = {
  'database db postgres postgresql pg': 5432,
  'mysql mariadb': 3306,
  'mongo mongodb': 27017,
  'redis cache': 6379,
  'amqp rabbitmq': 5672,
  'smtp mail email': 587,
  mqtt: 1883,
};

const withEnding = (services: string, ...endings: string[]): string =>
  endings.flatMap((ending) => services.split(' ').map((name) => name + ending)).join(' ');

const SETTINGS_OF_SERVICES = Object.entries(PORTS).flatMap(([names, port]): Kind[] => [
  { names: withEnding(names, 'port'), ...usually(port), number: whole(1024, 65_535) },
  { names: withEnding(names, 'host', 'hostname'), forms: [oneOf('localhost', `${names.split(' ', 1)}.example.com`)] },
  { names: withEnding(names.replace(/ e?mail/g, ''), 'user', 'username'), forms: [oneOf('app', 'admin', 'service')] },
]);

function service(names: string, scheme: string, port: number, path: Form): Kind {
  return { names, forms: [joined(`${scheme}://localhost:${port}`, path)], link: { scheme, path } };
}

/** The names that a service's address goes by. */
function urlsOf(...services: string[]): string {
  return withEnding(services.join(' '), 'url', 'uri', 'dsn', 'connectionstring');
}

export const CONFIG: readonly Kind[] = [
  service(
    `${urlsOf('database', 'db', 'postgres', 'postgresql', 'pg')} connectionstring`,
    'postgres',
    5432,
    databasePath,
  ),
  service(urlsOf('mysql', 'mariadb'), 'mysql', 3306, databasePath),
  service(urlsOf('mongo', 'mongodb'), 'mongodb', 27017, databasePath),
  service(
    urlsOf('redis', 'cache'),
    'redis',
    6379,
    made((random) => `/${random.pick(DIGITS)}`),
  ),
  service(urlsOf('amqp', 'rabbitmq', 'rabbit', 'broker'), 'amqp', 5672, joined('/', latinNoun)),
  { names: 'database db', isNamed: true, forms: [database, latinNoun], number: whole(0, 15) },
  {
    names: 'env environment',
    isNamed: true,
    forms: [oneOf('development', 'test', 'staging', 'production'), oneOf('dev', 'prod')],
  },
  { names: 'loglevel logginglevel verbosity', forms: [oneOf('error', 'warn', 'info', 'debug')], number: whole(0, 5) },
  {
    names: 'awsregion s3region sesregion sqsregion bucketregion cloudregion defaultregion storageregion',
    forms: [oneOf('us-east-1', 'us-east-2', 'us-west-2', 'eu-west-1', 'eu-central-1', 'ap-southeast-2')],
  },
  {
    names: 'bucket queue namespace cluster container prefix subdomain cookie indexname',
    isNamed: true,
    forms: [slug, latinNoun],
  },
  {
    names: 'expiresin ttl maxage lifetime expiration expirein expirationseconds expiryseconds ttlseconds',
    forms: [period],
    ...usually(60, 300, 900, 1800, 3600, 86_400),
  },
  { names: 'timeout delay interval ms millis milliseconds', ...usually(500, 1000, 2000, 3000, 5000, 10_000, 30_000) },
  { names: 'retries retry attempts concurrency workers replicas poolsize', number: whole(1, 10) },
  ...SETTINGS_OF_SERVICES,
  { names: 'platform os', isNamed: true, forms: [oneOf('web', 'ios', 'android', 'linux')] },
  { names: 'browser', forms: [oneOf('Chrome', 'Firefox', 'Safari', 'Edge')] },
  { names: 'algorithm alg', forms: [oneOf('HS256', 'RS256', 'ES256')] },
  { names: 'saltrounds bcryptrounds hashrounds', number: whole(8, 12) },
  {
    names: 'cron crontab cronexpression',
    forms: [made((random) => `${random.below(4) * 15} ${random.below(24)} * * *`)],
  },
  {
    names: 'emailfrom mailfrom smtpfrom replyto',
    forms: [joined(oneOf('noreply', 'hello', 'support', 'team'), '@example.', oneOf('com', 'org', 'net'))],
    numbered: before(/@/),
  },
  { names: 'repo repository', isNamed: true, forms: [joined(latinNoun, '/', slug), slug] },
  {
    names: 'gitbranch defaultbranch sourcebranch targetbranch',
    forms: [joined(oneOf('feature/', 'fix/', 'release/'), slug), oneOf('main', 'develop')],
  },
];

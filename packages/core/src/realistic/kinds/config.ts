// What environment variables and configuration files hold.

import { DIGITS } from '../../text/alphabet.ts';
import { before } from '../numbering.ts';
import { type Form, joined, type Kind, made, oneOf, whole } from './kind.ts';
import { latinNoun, slug } from './words.ts';

const database = joined(latinNoun, oneOf('_dev', '_test', '_db'));
const databasePath = joined('/', database);
const period = oneOf('15m', '30m', '1h', '2h', '12h', '1d', '7d', '30d');

function service(names: string, scheme: string, port: number, path: Form): Kind {
  return { names, forms: [joined(`${scheme}://localhost:${port}`, path)], link: { scheme, path } };
}

/** The names that a service's address goes by. */
function urlsOf(...services: string[]): string {
  return services.flatMap((name) => [`${name}url`, `${name}uri`, `${name}dsn`, `${name}connectionstring`]).join(' ');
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
  { names: 'database db dbname databasename', forms: [database, latinNoun], number: whole(0, 15) },
  { names: 'env environment', forms: [oneOf('development', 'test', 'staging', 'production'), oneOf('dev', 'prod')] },
  { names: 'loglevel logginglevel verbosity', forms: [oneOf('error', 'warn', 'info', 'debug')], number: whole(0, 5) },
  {
    names: 'awsregion s3region sesregion sqsregion bucketregion cloudregion defaultregion storageregion',
    forms: [oneOf('us-east-1', 'us-east-2', 'us-west-2', 'eu-west-1', 'eu-central-1', 'ap-southeast-2')],
  },
  {
    names: 'bucket queue namespace cluster container channel prefix subdomain cookiename classname dirname indexname',
    forms: [slug, latinNoun],
  },
  {
    names: 'expiresin ttl maxage lifetime expiration expirein',
    forms: [period],
    number: whole(60, 86_400),
  },
  { names: 'timeout delay interval ms millis milliseconds', number: whole(100, 30_000) },
  { names: 'retries retry attempts concurrency workers replicas poolsize level', number: whole(1, 10) },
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
  { names: 'repo repository', forms: [joined(latinNoun, '/', slug), slug] },
  { names: 'branch', forms: [joined(oneOf('feature/', 'fix/', 'release/'), slug), oneOf('main', 'develop')] },
];

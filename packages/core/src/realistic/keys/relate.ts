// Which keys of an object have to agree, and in which order they are drawn for that. No other key has any effect on one.
import { ENDED, stageOfWord, UPDATED } from '../agreement/stages.ts';
import type { Reading } from './reading.ts';
import { singular } from './words.ts';

/** One key, while its relatives are being found. */
export interface Member extends Reading {
  readonly name: string;
  /** Whether the schema, an override or `unique` decides its value, so that the others go by it. */
  readonly leads: boolean;
  readonly isList: boolean;
  readonly isBounded: boolean;
  readonly mayBeEmpty: boolean;
  /** Tells apart the people or places of one object: `billingEmail` is not `shippingEmail`'s. */
  readonly group: string;
  /** The keys that it reads, by what they are to it, and those of them that are drawn before it. */
  readonly related: Record<string, string | undefined>;
  readonly follows: string[];
  readonly after: string[];
  readonly before: string[];
  reached: number;
}

const roleOf = ({ kind }: Member): string => kind?.role ?? '';
const CONFIRMS = /confirm|repeat|again|verif|retype/i;

function follow(member: Member, role: string, other: Member | undefined): void {
  if (!other || other === member) return;
  member.related[role] ??= other.name;
  if (!other.follows.includes(member.name)) member.follows.push(other.name);
}

/** Each of a group's keys with some roles reads the others, and is drawn after those whose role is named earlier. */
function family(members: readonly Member[], roles: readonly string[]): void {
  const rankOf = (member: Member): number => roles.indexOf(roleOf(member)) - (member.leads ? roles.length : 0);
  const all = members.filter((one) => roles.includes(roleOf(one)) && !one.isList && !CONFIRMS.test(one.name));
  for (const group of all.length > 1 ? new Set(all.map((one) => one.group)) : []) {
    const sorted = all.filter((one) => one.group === group).sort((a, b) => rankOf(a) - rankOf(b));
    // Of several keys with one role, the first stands for it.
    const firsts = sorted.filter((one, i) => sorted.findIndex((other) => roleOf(other) === roleOf(one)) === i);
    for (const member of sorted) {
      for (const other of firsts.filter((one) => one !== member)) {
        member.related[roleOf(other)] = other.name;
        if (sorted.indexOf(other) < sorted.indexOf(member)) member.follows.push(other.name);
      }
    }
  }
}

const PERSON = ['firstname', 'lastname', 'fullname', 'gender', 'salutation', 'middlename', 'username', 'email'];
const PLACE = [
  'city',
  'state',
  'zip',
  'country',
  'currency',
  'timezone',
  'latitude',
  'longitude',
  'county',
  'street',
  'phone',
];
const FILE = ['filename', 'mimetype', 'extension', 'filesize'];

type Finder = (role: string, group?: string) => Member | undefined;

function relateAge(find: Finder, member: Member): void {
  const birth = find('birth', member.group);
  if (!birth) return;
  const [first, second] = (birth.isBounded || birth.leads) && !member.leads ? [birth, member] : [member, birth];
  follow(second, roleOf(first), first);
  follow(first, roleOf(second), second);
}

function relateConfirmation(find: Finder, member: Member): void {
  const group = member.group.replace(/(?:confirm|repeat|verif|retype)(?:ation|ed|y)?|again/, '');
  follow(member, 'same', find(roleOf(member), group) ?? find(roleOf(member), 'new'));
}

/** What each sum is worked out from. */
const PARTS: Readonly<Record<string, readonly string[] | undefined>> = {
  subtotal: ['lines', 'price', 'quantity'],
  tax: ['subtotal', 'lines', 'price', 'quantity'],
  discount: ['subtotal', 'lines'],
  total: ['subtotal', 'lines', 'price', 'quantity', 'tax', 'shipping'],
  reduced: ['price'],
  raised: ['price'],
  price: ['name'],
  category: ['name'],
  description: ['name'],
  brand: ['name'],
};
const LINES = /^(item|line|product|lineitem|orderitem|cartitem|entry|detail|service)$/;

function relateParts(find: Finder, members: readonly Member[], member: Member): void {
  const role = roleOf(member);
  const lines = members.find(({ isList, words }) => isList && LINES.test(words.at(-1) ?? ''));
  for (const part of member.side || member.isList ? [] : (PARTS[role] ?? []))
    follow(
      member,
      part,
      part === 'lines' ? lines : (find(part, member.group) ?? (part === 'name' ? undefined : find(part))),
    );
  if (role === 'total' && (lines ?? find('subtotal'))) follow(member, 'discount', find('discount'));
  if (role === 'slug') follow(member, 'title', find('title') ?? find('name') ?? find('fullname'));
  if (role !== 'count') return;
  const counted = member.words.map(singular);
  follow(
    member,
    'list',
    members.find(({ isList, words }) => isList && counted.includes(words.at(-1) ?? '')),
  );
}

/** The other end of a pair. Of several, the one whose name is most like this one's, as `startTime` is like `endTime`. */
function partnerOf(members: readonly Member[], member: Member): Member | undefined {
  const isTime = member.kind?.date !== undefined;
  const others = members.filter((one) => one.side === 'low' && (one.kind?.date !== undefined) === isTime);
  const same = others.filter(({ stem }) => stem === member.stem);
  return same.find(({ words }) => words.at(-1) === member.words.at(-1)) ?? same[0];
}

function comeAfter(member: Member, earlier: readonly (Member | undefined)[]): void {
  for (const other of earlier) {
    if (!other) continue;
    // A key that leads is drawn first, even where it is the later one.
    if (member.leads && !other.leads) other.follows.push(member.name);
    else member.follows.push(other.name);
    member.after.push(other.name);
    other.before.push(member.name);
  }
}

function stageOf(member: Member): number {
  const role = roleOf(member);
  return role === 'created' ? -1 : role === 'updated' ? UPDATED : (stageOfWord(member.event ?? '') ?? 0.5);
}

/** More times than this in one object are not put in order. */
const MOST_TIMES = 40;

function relateTimes(members: readonly Member[]): void {
  const times = members.filter(({ kind, isList }) => kind?.date && !isList).slice(0, MOST_TIMES);
  const isOwn = (one: Member, member: Member): boolean =>
    roleOf(one) !== 'created' || one.group === '' || one.group === member.group;
  const steps = times.filter((one) => ['created', 'event', 'updated', 'deleted'].includes(roleOf(one)));
  for (const member of times) {
    const role = roleOf(member);
    const earlier = steps.filter(
      (one) => isOwn(one, member) && stageOf(one) < (steps.includes(member) ? stageOf(member) : 2),
    );
    const start =
      role === 'end'
        ? partnerOf(times, member)
        : role === 'expiry'
          ? times.find((one) => roleOf(one) === 'start')
          : undefined;
    if (role !== 'birth' && role !== 'founded') comeAfter(member, start ? [start] : earlier);
  }
}

/** A flag and its date go by the status, and the date by its flag. */
function relateEvents(members: readonly Member[], status: Member | undefined): void {
  const events = members.filter((one) => one.event !== undefined && one !== status).slice(0, MOST_TIMES);
  for (const member of events) {
    const stage = stageOfWord(member.event ?? '') ?? 0;
    const isSame = (one: Member): boolean => one.event?.slice(0, 5) === member.event?.slice(0, 5);
    if (member.isFlag || member.mayBeEmpty) follow(member, 'status', status);
    if (!member.isFlag && member.mayBeEmpty)
      follow(
        member,
        'flag',
        events.find((one) => one.isFlag && isSame(one)),
      );
    if (!member.kind?.date) continue;
    const flag = events.find((one) => one.isFlag && isSame(one));
    if (flag && (member.mayBeEmpty || stage < ENDED)) follow(flag, 'date', member);
    if (status && !member.mayBeEmpty && stage < ENDED && member.event?.endsWith('ed'))
      status.reached = Math.max(status.reached, stage);
  }
}

export function relate(given: readonly Member[]): void {
  // The order of the keys must not matter.
  const members = given
    .filter((one) => one.kind ?? one.event ?? one.side ?? one.isList)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const byRole = new Map<string, Member>();
  for (const member of members.toReversed())
    if (!member.isList && !member.side && !CONFIRMS.test(member.name))
      byRole.set(`${member.group}/${roleOf(member)}`, member);
  const find: Finder = (role, group = '') => byRole.get(`${group}/${role}`);
  for (const roles of [PERSON, PLACE, FILE]) family(members, roles);
  relateTimes(members);
  relateEvents(members, find('status') ?? members.find((one) => roleOf(one) === 'status' && !one.isList));
  for (const member of members) {
    const role = roleOf(member);
    if (role === 'age' && !member.side) relateAge(find, member);
    if ((role === 'password' || role === 'email') && CONFIRMS.test(member.name)) relateConfirmation(find, member);
    if (role in PARTS || role === 'slug' || role === 'count') relateParts(find, members, member);
    const low = member.side === 'high' && !member.kind?.date ? partnerOf(members, member) : undefined;
    follow(member, 'low', low);
    if (low) low.related.high = member.name;
  }
}

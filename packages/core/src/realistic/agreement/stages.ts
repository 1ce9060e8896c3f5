// What happens to a record, in order. A status is the last that has happened, and each has its date.

const LADDER = [
  'draft new pending open created unpaid unread waiting todo planned scheduled',
  'submitted placed ordered requested applied posted issued invited booked received',
  'confirmed approved accepted verified assigned reviewed activated signed processed',
  'paid started sent',
  'shipped ship dispatched published',
  'delivered delivery completed complete completion finished done resolved read fulfilled',
  'closed returned',
];
/** These end a record early, and seldom. */
const ENDINGS =
  'cancelled canceled cancellation rejected declined refunded failed expired terminated termination resigned discontinued';
const REMOVALS =
  'deleted deletion removed archived discarded revoked banned blocked suspended disabled deactivated locked trashed';

export const ENDED = LADDER.length;
export const REMOVED = ENDED + 2;
/** A record's last change comes after all but its removal. */
export const UPDATED = ENDED + 1;

const stages = new Map([
  ...[...LADDER, ENDINGS].flatMap((words, stage) => words.split(' ').map((word) => [word, stage] as const)),
  ...REMOVALS.split(' ').map((word) => [word, REMOVED] as const),
]);

export function stageOfWord(word: string): number | undefined {
  return stages.get(word);
}

export function stageOfStatus(status: unknown): number | undefined {
  return typeof status === 'string' ? stages.get(status.toLowerCase()) : undefined;
}

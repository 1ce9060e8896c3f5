// Reads the variables that a function closes over. Frameworks keep mounted applications and their prefixes nowhere else.
import { Session } from 'node:inspector';
import { runInThisContext } from 'node:vm';
import { cached, type Dictionary } from '@joinery/core/adapter';

interface Remote {
  readonly objectId?: string;
  readonly value?: unknown;
  readonly description?: string;
}
interface Reply {
  readonly result: Remote & { readonly name: string; readonly value?: Remote }[];
  readonly internalProperties?: { readonly name: string; readonly value?: Remote }[];
}

/** Among the variables of a bound function. */
export const TARGET = '[[TargetFunction]]';
export const BOUND_ARGUMENTS = '[[BoundArgs]]';

const BOX = '__joineryClosure';
const known = new WeakMap<object, Dictionary>();

export const sourceOf = (fn: unknown): string => Function.prototype.toString.call(fn);

/** A session of the own thread answers at once. */
function ask(session: Session, method: string, params: object): Reply {
  let reply: Reply | undefined;
  session.post(method, params, (_, result) => {
    reply = result as Reply;
  });
  return reply ?? { result: [] };
}

function copyVariables(session: Session): void {
  const evaluate = (expression: string): Remote => ask(session, 'Runtime.evaluate', { expression }).result;
  const propertiesOf = (remote: Remote | undefined): Reply =>
    ask(session, 'Runtime.getProperties', { objectId: remote?.objectId, ownProperties: true });
  const box = evaluate(`${BOX}.variables`);
  const internal = (fn: Remote | undefined, wanted: string): Remote | undefined =>
    propertiesOf(fn).internalProperties?.find(({ name }) => name === wanted)?.value;
  const fn = evaluate(`${BOX}.fn`);
  const target = internal(fn, TARGET) ?? fn;
  const names = new Set(target.description?.match(/[\w$]+/g));
  const copy = (name: string, value: Remote | undefined): Reply =>
    ask(session, 'Runtime.callFunctionOn', {
      objectId: box.objectId,
      functionDeclaration: 'function (name, value) { this[name] = value; }',
      arguments: [{ value: name }, value?.objectId ? { objectId: value.objectId } : { value: value?.value }],
    });
  if (target !== fn) for (const name of [TARGET, BOUND_ARGUMENTS]) copy(name, internal(fn, name));
  // The innermost comes last, so that its variables hide those around it.
  for (const { value: scope } of propertiesOf(internal(target, '[[Scopes]]')).result.toReversed()) {
    if (!scope?.objectId || scope.description === 'Global') continue;
    for (const { name, value } of propertiesOf(scope).result) if (names.has(name)) copy(name, value);
  }
}

/** The outer variables that a function's source mentions. A bound function has those of its target. */
export function closureOf(fn: object): Dictionary {
  return cached(known, fn, () => {
    const variables: Dictionary = Object.create(null);
    // Under Jest, `globalThis` is not the one that the inspector sees.
    const main: Dictionary = runInThisContext('globalThis');
    const session = new Session();
    session.connect();
    try {
      main[BOX] = { fn, variables };
      copyVariables(session);
    } finally {
      delete main[BOX];
      session.disconnect();
    }
    return variables;
  });
}

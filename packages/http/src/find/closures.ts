// Reads the variables that a function closes over. Frameworks keep mounted applications and their prefixes nowhere else.
import { Session } from 'node:inspector';
import { runInThisContext } from 'node:vm';
import { cached, type Dictionary } from '@joinery/core/adapter/schemas';

interface Remote {
  readonly objectId?: string;
  readonly value?: unknown;
  readonly unserializableValue?: string;
  readonly description?: string;
}
interface Reply {
  readonly result: Remote & { readonly name: string; readonly value?: Remote }[];
  readonly objects?: Remote;
  readonly internalProperties?: { readonly name: string; readonly value?: Remote }[];
  readonly privateProperties?: { readonly name: string; readonly value?: Remote }[];
}

/** Among the variables of a bound function. */
export const TARGET = '[[TargetFunction]]';
export const BOUND_THIS = '[[BoundThis]]';
export const BOUND_ARGUMENTS = '[[BoundArgs]]';

const BOX = '__joineryClosure';
const HEAP_BOX = '__joineryObjects';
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

/** Looks into the subject, and copies what it finds into this process's own values. */
interface Probe {
  readonly subject: Remote;
  propertiesOf(remote: Remote | undefined): Reply;
  internal(remote: Remote | undefined, name: string): Remote | undefined;
  copy(name: string, value: Remote | undefined): void;
}

function probeFor(session: Session): Probe {
  const evaluate = (expression: string): Remote => ask(session, 'Runtime.evaluate', { expression }).result;
  const propertiesOf = (remote: Remote | undefined): Reply =>
    ask(session, 'Runtime.getProperties', { objectId: remote?.objectId, ownProperties: true });
  const box = evaluate(`${BOX}.found`);
  return {
    subject: evaluate(`${BOX}.subject`),
    propertiesOf,
    internal: (remote, wanted) => propertiesOf(remote).internalProperties?.find(({ name }) => name === wanted)?.value,
    copy: (name, { objectId, value, unserializableValue } = {}) =>
      ask(session, 'Runtime.callFunctionOn', {
        objectId: box.objectId,
        functionDeclaration: 'function (name, value) { this[name] = value; }',
        arguments: [{ value: name }, objectId ? { objectId } : { value, unserializableValue }],
      }),
  };
}

function inspect(subject: object, look: (probe: Probe, session: Session) => void): Dictionary {
  const found: Dictionary = Object.create(null);
  // Under Jest, `globalThis` is not the one that the inspector sees.
  const main: Dictionary = runInThisContext('globalThis');
  const session = new Session();
  session.connect();
  try {
    main[BOX] = { subject, found };
    look(probeFor(session), session);
  } finally {
    delete main[BOX];
    session.disconnect();
  }
  return found;
}

function copyVariables({ subject: fn, propertiesOf, internal, copy }: Probe): void {
  const target = internal(fn, TARGET) ?? fn;
  const names = new Set(target.description?.match(/[\p{ID_Continue}$]+/gu));
  if (target !== fn) for (const name of [TARGET, BOUND_THIS, BOUND_ARGUMENTS]) copy(name, internal(fn, name));
  // The innermost comes last, so that its variables hide those around it.
  for (const { value: scope } of propertiesOf(internal(target, '[[Scopes]]')).result.toReversed()) {
    if (!scope?.objectId || scope.description === 'Global') continue;
    for (const { name, value } of propertiesOf(scope).result) if (names.has(name)) copy(name, value);
  }
}

/** The outer variables that a function's source mentions. A bound function has those of its target. */
export const closureOf = (fn: object): Dictionary => cached(known, fn, () => inspect(fn, copyVariables));

function copyPrivateMembers({ subject, propertiesOf, internal, copy }: Probe): void {
  for (const { name, value } of propertiesOf(subject).privateProperties ?? []) copy(name, value);
  for (const { value: entry } of propertiesOf(internal(subject, '[[PrivateMethods]]')).result) {
    const parts = entry?.objectId ? propertiesOf(entry).result : [];
    const [name, method] = ['name', 'value'].map((wanted) => parts.find((part) => part.name === wanted)?.value);
    if (name && method) copy(String(name.value), method);
  }
}

/** An object's private fields and methods, by names such as `#schema`. */
export const privateMembersOf = (holder: object): Dictionary => inspect(holder, copyPrivateMembers);

function copyFile({ subject, internal, copy }: Probe, session: Session): void {
  const { scriptId } = Object(internal(subject, '[[FunctionLocation]]')?.value);
  session.on('Debugger.scriptParsed', ({ params }) => {
    if (params.scriptId === scriptId) copy('file', { value: params.url });
  });
  ask(session, 'Debugger.enable', {});
}

/** The path or URL of the file that a function was written in. */
export const fileOf = (fn: object): string => String(inspect(fn, copyFile).file);

/** Under Jest, the service's objects are not in the main context. */
function ownContextOf(session: Session): number | undefined {
  const ids: number[] = [];
  session.on('Runtime.executionContextCreated', ({ params }) => ids.push(params.context.id));
  ask(session, 'Runtime.enable', {});
  const expression = `typeof ${HEAP_BOX}`;
  return ids.find((contextId) => ask(session, 'Runtime.evaluate', { expression, contextId }).result.value === 'object');
}

/** Every object that is alive and is no proxy. This collects the garbage first, so it takes a moment. */
export function allObjects(): object[] {
  const [box, session] = [{ objects: [] }, new Session()];
  session.connect();
  try {
    (globalThis as Dictionary)[HEAP_BOX] = box;
    const contextId = ownContextOf(session);
    const idOf = (expression: string) => ask(session, 'Runtime.evaluate', { expression, contextId }).result.objectId;
    const { objects } = ask(session, 'Runtime.queryObjects', { prototypeObjectId: idOf('Object.prototype') });
    ask(session, 'Runtime.callFunctionOn', {
      objectId: objects?.objectId,
      functionDeclaration: `function () { ${HEAP_BOX}.objects = this; }`,
    });
    return box.objects;
  } finally {
    delete (globalThis as Dictionary)[HEAP_BOX];
    session.disconnect();
  }
}

// The named schemas of a document: those with a label, those that are used twice, and those that links lead to.
import { isPlainObject } from '@joinery/core/adapter/schemas';
import { HINT, type Json, NAME } from './json.ts';

const ONE = ['items', 'additionalProperties', 'contains', 'then', 'else', 'schema'];
const MANY = ['anyOf', 'allOf', 'oneOf', 'prefixItems', 'properties', 'patternProperties'];

/** A schema with each of those right inside it changed. */
function mapInner(json: Json, change: (inner: Json) => Json): Json {
  const all = (parts: unknown): unknown =>
    Array.isArray(parts)
      ? parts.map(change)
      : Object.fromEntries(Object.entries(parts as object).map(([key, part]) => [key, change(part)]));
  return Object.fromEntries(
    Object.entries(json).map(([keyword, value]) => [
      keyword,
      MANY.includes(keyword) ? all(value) : ONE.includes(keyword) && isPlainObject(value) ? change(value) : value,
    ]),
  );
}

const referenceTo = (name: string): Json => ({ $ref: `#/components/schemas/${name}` });

export class Components {
  private readonly schemas = new Map<string, Json>();
  /** The names by the text of their schemas, and by the schemas that links lead to. */
  private readonly names = new Map<unknown, string>();
  private readonly uses = new Map<string, number>();

  private freeName(wanted: string): string {
    const plain =
      wanted.replace(/[^\w.-]+(.?)/g, (_, next: string) => next.toUpperCase()).replace(/[^\w.-]/g, '') || 'Schema';
    let name = plain;
    for (let number = 2; this.schemas.has(name); number++) name = `${plain}${number}`;
    this.schemas.set(name, {});
    return name;
  }

  /** For a schema that may refer to itself while it is being converted. */
  referTo(identity: object, wanted: string, convert: () => Json): Json {
    if (!this.names.has(identity)) {
      const name = this.freeName(wanted);
      this.names.set(identity, name);
      const json = convert();
      this.schemas.set(name, json);
      this.names.set(JSON.stringify(json), name);
    }
    return referenceTo(this.names.get(identity) as string);
  }

  /** Notes each use of a schema. What lies inside a repeat is not used again by that. */
  count(json: Json): Json {
    const text = json[HINT] && json.properties ? JSON.stringify(json) : '';
    const uses = this.uses.get(text) ?? 0;
    if (text) this.uses.set(text, uses + 1);
    if (!text || uses === 0) mapInner(json, (inner) => this.count(inner));
    return json;
  }

  /** Once all are counted: a schema with references in place of its named and shared parts. */
  withReferences(json: Json): Json {
    const text = JSON.stringify(json);
    const hint = json[HINT]?.replace(/^./, (first) => first.toUpperCase());
    const wanted = json[NAME] ?? ((this.uses.get(text) ?? 0) > 1 ? hint : undefined);
    if (wanted !== undefined && !this.names.has(text)) {
      const name = this.freeName(wanted);
      this.names.set(text, name);
      this.schemas.set(name, json);
    }
    const name = this.names.get(text);
    return name === undefined ? mapInner(json, (inner) => this.withReferences(inner)) : referenceTo(name);
  }

  /** Going through them may name more, which are then gone through too. */
  finished(): Record<string, Json> {
    const done: [string, Json][] = [];
    for (const [name, json] of this.schemas) done.push([name, mapInner(json, (inner) => this.withReferences(inner))]);
    return Object.fromEntries(done);
  }
}

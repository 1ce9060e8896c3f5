// A Babel plugin for decorators on class fields, as NestJS and TypeORM have them. The loader's own Babel can apply only
// those on classes, methods and parameters, so each field's are moved into one more decorator of its class.

interface Member {
  readonly type: string;
  readonly key: { readonly name?: string };
  readonly static?: boolean;
  readonly computed?: boolean;
  decorators?: { readonly expression: object }[] | null;
}

interface ClassPath {
  readonly node: { readonly body: { readonly body: readonly Member[] }; decorators?: object[] | null };
}

interface Babel {
  readonly types: Record<
    'decorator' | 'arrayExpression' | 'stringLiteral' | 'booleanLiteral',
    (part: unknown) => object
  >;
  readonly template: { expression(code: string): (parts: object) => object };
}

const APPLY = `((fields) => (type) => {
  for (const [key, isStatic, decorators] of fields)
    for (const decorate of decorators.reverse()) decorate(isStatic ? type : type.prototype, key, undefined);
})(%%fields%%)`;

export function fieldDecorators({ types, template }: Babel): object {
  function move({ node }: ClassPath): void {
    const decorated = node.body.body.filter(({ type, decorators }) => type === 'ClassProperty' && decorators?.length);
    if (decorated.length === 0) return;
    const fields = decorated.map((field) => {
      const key = field.computed || field.key.name === undefined ? field.key : types.stringLiteral(field.key.name);
      const decorators = types.arrayExpression(field.decorators?.map(({ expression }) => expression));
      field.decorators = null;
      return types.arrayExpression([key, types.booleanLiteral(field.static === true), decorators]);
    });
    // The last decorator of a class is applied first.
    const apply = template.expression(APPLY)({ fields: types.arrayExpression(fields) });
    node.decorators = [...(node.decorators ?? []), types.decorator(apply)];
  }
  return { visitor: { Program: (program: { traverse(visitor: object): void }) => program.traverse({ Class: move }) } };
}

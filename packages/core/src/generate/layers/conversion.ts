import type { Domain, Node } from '../draw/node.ts';

export function convertedDomain(domain: Domain): Domain {
  return {
    ...domain,
    converts: true,
    at(index, run, stream) {
      run.proof.noteConversion();
      return domain.at(index, run, stream);
    },
  };
}

/** Marks all of a node's values as ones that Joi's output may have in another form. */
export function withConversion(inner: Node): Node {
  return {
    ...inner,
    draw(run, stream, pin, range) {
      run.proof.noteConversion();
      return inner.draw(run, stream, pin, range);
    },
    domain() {
      const domain = inner.domain?.();
      return domain && convertedDomain(domain);
    },
  };
}

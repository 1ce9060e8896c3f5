import { test } from 'vitest';
import type { Node } from '../../src/generate/draw/node.ts';
import { accepts } from '../../src/generate/draw/verify.ts';
import type { Container } from '../../src/generate/state/container.ts';
import { failed } from '../../src/generate/state/failure.ts';
import type { Run } from '../../src/generate/state/run.ts';

declare const [run, node, container]: [Run, Node, Container];

test('a draw cannot be stored or judged until it is known not to have failed', () => {
  const drawn = node.draw(run, 0);
  // @ts-expect-error It may be a failure.
  container.store(drawn, node.spec);
  // @ts-expect-error It may be a failure.
  accepts(run, node.spec, drawn);
  if (!failed(drawn)) container.store(drawn, node.spec);
});

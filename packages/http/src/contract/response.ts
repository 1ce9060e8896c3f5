// Judges a response as the client would get it.
import type Joi from 'joi';
import { isPlainData, restored, throughJson } from './as-sent.ts';
import { type Candidate, candidateFor, unfolded } from './candidates.ts';
import { opened } from './internals.ts';
import { Judge, type Rejection } from './judge.ts';
import { stripped } from './strip.ts';

export class ResponseCheck {
  private readonly joi: Judge;
  private readonly candidates: readonly Candidate[];

  constructor(schema: Joi.Schema, options: Joi.ValidationOptions | undefined) {
    this.joi = new Judge(schema, { convert: false }, options);
    this.candidates = unfolded(candidateFor(opened(schema.prefs({ convert: false }))));
  }

  /** Joi's output, or else the body as it was judged and what is wrong with it. */
  judge(body: unknown): { value: unknown; rejection?: Rejection } {
    const direct = isPlainData(body) ? this.joi.verdictOn(body ?? null) : undefined;
    if (direct && !direct.error) return direct;
    const sent = throughJson(body);
    const asSent = this.joi.verdictOn(sent);
    if (!asSent.error) return asSent;
    const known = restored(sent, body, this.candidates);
    const { error, value } = this.joi.verdictOn(known);
    return error ? { value: known, rejection: this.joi.rejectionOf(known, error) } : { value };
  }

  /** A rejected body, without what the schema strips. */
  stripped(value: unknown): unknown {
    return stripped(value, this.candidates);
  }
}

/** What the construction of a value has left unproved, and so what Joi has to be asked at the end. */
export class Proof {
  private doubted = false;
  private converted = 0;

  /** Whether Joi has to validate the whole value. */
  get isInDoubt(): boolean {
    return this.doubted;
  }

  /** How many parts Joi's output may have in another form than they were drawn in. */
  get conversions(): number {
    return this.converted;
  }

  /** Notes a step that was right only as far as could be told at the time. */
  doubt(): void {
    this.doubted = true;
  }

  /** No type calls this. It follows from a `Construction`'s `converts`, from Joi's verdicts and from keys left out. */
  noteConversion(): void {
    this.converted++;
  }
}

/** `malformed` cannot be read (400), `impossible` can be read but not done (422), `too_large` is past a size limit (413). */
export type InputErrorKind = 'malformed' | 'impossible' | 'too_large';

/** A refusal of a caller's input. The message gives the place, the value found and the remedy; `code` is stable. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly kind: InputErrorKind;
  readonly code: string;

  constructor(kind: InputErrorKind, code: string, message: string) {
    super(message);
    this.kind = kind;
    this.code = code;
  }
}

export const malformed = (code: string, message: string): InputError => new InputError('malformed', code, message);
export const impossible = (code: string, message: string): InputError => new InputError('impossible', code, message);

/** A file or folder that the command cannot use. Its message is one line for the user. */
export class InputError extends Error {
  override readonly name = 'InputError'
}

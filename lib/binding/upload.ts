/* eslint-disable @typescript-eslint/ban-ts-comment -- TypeBox is optional, and the declarations keep only this form */
/** @ts-ignore */
import type { TUnsafe as ImportedUnsafe } from '@sinclair/typebox' with { 'resolution-mode': 'import' }
/** @ts-ignore */
import type { TUnsafe as RequiredUnsafe } from '@sinclair/typebox' with { 'resolution-mode': 'require' }
import { a, anInteger, expectKeys } from '../base/expect.js'

/**
 * A file part of @fastify/multipart under `attachFieldsToBody: true`.
 *
 * @example
 * const save = async (file: UploadedFile) => writeFile(randomUUID(), await file.toBuffer())
 */
export interface UploadedFile {
  readonly filename: string
  /** What the caller says it is. */
  readonly mimetype: string
  toBuffer(): Promise<Buffer>
}

interface UploadOptions {
  maxBytes?: number
  /** Such as `application/pdf` or `image/*`. */
  mediaTypes?: readonly string[]
}

type IfInstalled<Type> = 0 extends 1 & Type ? unknown : Type
type UploadSchema<File> = IfInstalled<ImportedUnsafe<File>> & IfInstalled<RequiredUnsafe<File>> & { '~unsafe': File }

/**
 * The schema of an uploaded file. It works in plain JSON Schema and in both versions of TypeBox. Under
 * `attachFieldsToBody: 'keyValues'` the handler gets a Buffer, so write `Upload<Buffer>()` there.
 *
 * @example
 * const Profile = Type.Object({ photo: Upload({ maxBytes: 2_000_000, mediaTypes: ['image/*'] }) })
 */
export function Upload(options?: UploadOptions): UploadSchema<UploadedFile>
export function Upload<File extends UploadedFile | Buffer>(options?: UploadOptions): UploadSchema<File>
export function Upload(options: UploadOptions = {}): unknown {
  const { maxBytes, mediaTypes } = options
  expectKeys('Upload', options, { maxBytes: anInteger(0, Number.MAX_SAFE_INTEGER), mediaTypes: a.names })
  const schema = {
    type: 'string',
    format: 'binary',
    'x-upload': true,
    ...(maxBytes !== undefined && { maxLength: maxBytes }),
    ...(mediaTypes?.length && { contentMediaType: mediaTypes.join(', ') })
  }
  const hidden = { [Symbol.for('TypeBox.Kind')]: { value: 'Unsafe' }, '~unsafe': { value: null } }
  return Object.defineProperties(schema, hidden)
}

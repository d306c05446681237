import { a, anInteger, expectKeys } from '../base/expect.js'
import { asTypeBox, type Unsafe } from './typebox.js'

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

/**
 * The schema of an uploaded file. It works in plain JSON Schema and in both versions of TypeBox. Under
 * `attachFieldsToBody: 'keyValues'` the handler gets a Buffer, so write `Upload<Buffer>()` there.
 *
 * @example
 * const Profile = Type.Object({ photo: Upload({ maxBytes: 2_000_000, mediaTypes: ['image/*'] }) })
 */
export function Upload(options?: UploadOptions): Unsafe<UploadedFile>
export function Upload<File extends UploadedFile | Buffer>(options?: UploadOptions): Unsafe<File>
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
  return asTypeBox(schema)
}

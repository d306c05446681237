import { basename } from 'node:path'
import { messageOf, setup } from '../base/errors.js'
import {
  findFiles,
  type Folder,
  type FoundFile,
  isFolder,
  isSingleFile,
  pathOf,
  readJson,
  readYaml
} from '../base/files.js'
import { type Fields, isRecord } from '../base/values.js'
import type { Warn } from '../base/warnings.js'
import type { Original } from './copies.js'
import { fromDraft4, isDraft4 } from './dialects.js'
import { type Component, componentsOf, Documents, isDocument, type Origin } from './documents.js'
import { idOf, resolveUri, subschemasOf } from './resources.js'

export interface SharedSchema {
  readonly id: string
  readonly schema: Fields
  readonly file?: string
  /** Set where it comes from an OpenAPI document. */
  readonly component?: Original
  /** It counts only if something refers to it, and no other schema has its `$id`. */
  readonly isOptional?: boolean
}

/** fluent-json-schema's builders stand for the schema that `valueOf` gives, as they do in Fastify. */
export function unwrapFluent(schema: unknown): unknown {
  return isRecord(schema) && schema.isFluentSchema === true ? schema.valueOf() : schema
}

/** A schema or a document, before the documents are split into their components. */
type Loaded = SharedSchema | (Origin & { readonly path?: string; readonly isOptional?: boolean })

/** Reads the `schemas` option. */
export function loadSchemas(
  entries: readonly (Folder | object)[],
  warn: Warn
): { schemas: SharedSchema[]; documents: Documents } {
  const loaded = entries.flatMap((entry, index): Loaded[] => {
    if (isFolder(entry) && isSingleFile(entry))
      return loadFile({ path: pathOf(entry), relative: basename(pathOf(entry)) })
    if (isFolder(entry)) return findFiles(entry, /\.(?:jsonc?|ya?ml)$/i).flatMap((file) => loadFromFolder(file, warn))
    if (isDocument(entry)) return [{ content: entry }]
    const given = unwrapFluent(entry)
    const schema = isDraft4(given) ? fromDraft4(given) : given
    const id = idOf(schema)
    if (id !== undefined) return [{ id, schema: schema as Fields }]
    throw new setup.InvalidOption(
      `schemas[${index}]`,
      'must be a folder, a file, an OpenAPI document or a schema with an $id'
    )
  })
  const { schemas, documents } = withComponents(loaded)
  const ids = new Set(schemas.map(({ id }) => id))
  for (const { schema, id, file, component } of schemas) {
    if (file === undefined || component !== undefined) continue
    spellOutReferences(schema, id, ids)
    schema.$id = id
  }
  return { schemas, documents }
}

/** A folder may hold YAML that is no schema at all, so only its `.json` files can stop start-up. */
function loadFromFolder(file: FoundFile, warn: Warn): Loaded[] {
  if (/\.json$/i.test(file.path)) return loadFile(file)
  try {
    return loadFile(file).map((schema) => ({ ...schema, isOptional: true }))
  } catch (error) {
    warn(
      'FST_SPRING_WARN_FILE_SKIPPED',
      'schemas',
      `${messageOf(error)} Correct the file, or move it out of the folder`
    )
    return []
  }
}

/** Replaces each document by its components. Their references can only be read once every file is known. */
function withComponents(loaded: readonly Loaded[]): { schemas: SharedSchema[]; documents: Documents } {
  const origins = loaded.map((one) => ('content' in one ? one : { content: one.schema, file: one.file, id: one.id }))
  const names = [false, true].flatMap((optional) =>
    loaded
      .filter(({ isOptional = false }) => isOptional === optional)
      .flatMap((one): [string, Component | undefined][] =>
        'content' in one ? componentsOf(one).map((component) => [component.id, component]) : [[one.id, undefined]]
      )
  )
  // The first schema of a name counts.
  const documents = new Documents(origins, new Map(names.reverse()))
  const schemas = loaded.flatMap((one): SharedSchema[] => {
    if (!('content' in one)) return [one]
    const { content, file, path, isOptional } = one
    const components = componentsOf(one).map((component) => {
      const { id } = component
      const schema = { ...documents.toSchema(component, id), $id: id }
      return { id, schema, file, isOptional, component: { ...component, documents } }
    })
    return [...components, ...(path ? [{ file, schema: { ...content }, id: path, isOptional: true }] : [])]
  })
  return { schemas, documents }
}

function loadFile({ path: file, relative }: FoundFile): Loaded[] {
  const content = /\.ya?ml$/i.test(file) ? readYaml(file) : readJson(file)
  if (!isRecord(content)) throw new setup.UnreadableFile(file, 'a schema file must contain one JSON object')
  // `address.JSON` is still "address.json" to the files that refer to it.
  const path = encodeURI(relative.replace(/\.\w+$/, (extension) => extension.toLowerCase()))
  if (isDocument(content)) return [{ content, file, path }]
  const isOld = isDraft4(content) || (content.$schema === undefined && typeof content.id === 'string')
  const schema = isOld ? (fromDraft4({ $schema: 'draft-04', ...content }) as Fields) : content
  const id = idOf(schema)
  // Old folders refer to a file by its path, whatever its `id` says.
  const alias =
    isOld && id !== undefined && id !== path ? [{ schema: { $id: path, $ref: id }, id: path, isOptional: true }] : []
  return [{ file, schema, id: id ?? path }, ...alias]
}

/** Fastify's serializer takes a `$ref` for a whole `$id`, so in `common/a.json`, `b.json` becomes `common/b.json`. */
function spellOutReferences(schema: unknown, base: string, ids: ReadonlySet<string>): void {
  if (!isRecord(schema) || idOf(schema) !== undefined) return
  for (const [, subschema] of subschemasOf(schema)) spellOutReferences(subschema, base, ids)
  const path = typeof schema.$ref === 'string' && schema.$ref.split('#')[0]
  if (!path) return
  const target = resolveUri(base, path)
  const misreading = resolveUri(base, target)
  if (ids.has(target) && (misreading === target || !ids.has(misreading))) {
    schema.$ref = target + (schema.$ref as string).slice(path.length)
  }
}

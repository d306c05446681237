import { setup } from '../base/errors.js'
import { findFiles, type Folder, isFolder, readJson } from '../base/files.js'
import { type Fields, isRecord } from '../base/values.js'
import { idOf, resolveUri, subschemasOf } from './resources.js'

export interface SharedSchema {
  readonly id: string
  readonly schema: Fields
  readonly file?: string
}

/** fluent-json-schema's builders stand for the schema that `valueOf` gives, as they do in Fastify. */
export function unwrapFluent(schema: unknown): unknown {
  return isRecord(schema) && schema.isFluentSchema === true ? schema.valueOf() : schema
}

/** Reads the `schemas` option. */
export function loadSchemas(entries: readonly (Folder | object)[]): SharedSchema[] {
  return entries.flatMap((entry, index): SharedSchema[] => {
    if (isFolder(entry)) return loadFolder(entry)
    const schema = unwrapFluent(entry)
    const id = idOf(schema)
    if (id === undefined)
      throw new setup.InvalidOption(`schemas[${index}]`, 'must be a folder, or a schema with an $id')
    return [{ id, schema: schema as Fields }]
  })
}

function loadFolder(folder: Folder): SharedSchema[] {
  const files = findFiles(folder, /\.json$/i).map(({ path: file, relative }) => {
    const schema = readJson(file)
    if (!isRecord(schema)) throw new setup.UnreadableFile(file, 'a schema file holds one JSON object')
    // `address.JSON` is still "address.json" to the files that refer to it.
    return { file, schema, id: idOf(schema) ?? encodeURI(relative.replace(/\.json$/i, '.json')) }
  })
  const ids = new Set(files.map(({ id }) => id))
  for (const { schema, id } of files) {
    spellOutReferences(schema, id, ids)
    schema.$id = id
  }
  return files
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

import { setup } from '../base/errors.js'
import { findFiles, type Folder, isFolder, readJson } from '../base/files.js'
import { type Fields, isRecord } from '../base/values.js'
import { idOf } from './resources.js'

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
    if (isFolder(entry)) return findFiles(entry, /\.json$/i).map(({ path, relative }) => loadFile(path, relative))
    const schema = unwrapFluent(entry)
    const id = idOf(schema)
    if (id === undefined)
      throw new setup.InvalidOption(`schemas[${index}]`, 'must be a folder, or a schema with an $id')
    return [{ id, schema: schema as Fields }]
  })
}

function loadFile(file: string, relative: string): SharedSchema {
  const schema = readJson(file)
  if (!isRecord(schema)) throw new setup.UnreadableFile(file, 'a schema file holds one JSON object')
  // `address.JSON` is still "address.json" to the files that refer to it.
  const id = idOf(schema) ?? relative.replace(/\.json$/i, '.json')
  return { id, schema: { ...schema, $id: id }, file }
}

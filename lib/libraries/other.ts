import { type Fields, isRecord } from '../base/values.js'
import { type Adapter, after, lazily, type Outcome } from './adapter.js'
import { jsonSchemaOf, markFor, pathOf, type StandardSchema } from './standard.js'

/** What a schema says of types, without what differs between any input and its output. */
function typesIn(schema: Fields | undefined): string {
  const ignored = ['required', 'default', 'additionalProperties']
  return JSON.stringify(schema, (key, value: unknown) => {
    if (ignored.includes(key) && !(key === 'additionalProperties' && isRecord(value))) return undefined
    return isRecord(value)
      ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => one.localeCompare(other)))
      : value
  })
}

/** Any other library, through the standard alone. Its messages are kept, as nothing says whose they are. */
export function otherAdapter(schema: StandardSchema): Adapter {
  const input = jsonSchemaOf(schema, 'input')
  const changesValues = input === undefined || typesIn(input) !== typesIn(jsonSchemaOf(schema, 'output'))
  const parse: Adapter['write'] = (value) =>
    after(schema['~standard'].validate(value), (result): Outcome => {
      if (!result.issues) return { value: result.value }
      const problem = { kind: 'refinement' } as const
      return { faults: lazily(result.issues, (issue) => ({ problem, path: pathOf(issue), message: issue.message })) }
    })
  return {
    mark: markFor(schema),
    describe: (side) => jsonSchemaOf(schema, side),
    readsTree: false,
    names: new Set(),
    changesValues,
    movesValues: changesValues,
    parser: () => ({ parse }),
    write: parse,
    writeProblem: 'undeclared fields are sent unless its library drops them. If it does, list this code in "quiet"'
  }
}

import { type Adapter, ASYNC_REPLY } from '../adapter.js'
import { markFor, type TextTest } from '../standard.js'
import { describeZod } from './describe.js'
import { hasFixedMessage } from './issues.js'
import { parsePlain, zodParser } from './parser.js'
import { describedSide, isDeclaredAsync, isEndless, metaOf, namesOf, partsOf, type Zod } from './tree.js'

function isOfType(...types: string[]): (schema: Zod) => boolean {
  return (schema) => types.includes(schema._zod.def.type)
}

function movesValues(schema: Zod): boolean {
  const { type, checks = [] } = schema._zod.def
  const changes = type === 'pipe' || checks.some(({ _zod }) => _zod.def.check === 'overwrite')
  return changes && partsOf(schema).some(isOfType('object'))
}

function hidesConstraints(schema: Zod): boolean {
  const { out } = schema._zod.def
  return (
    out !== undefined && describedSide(schema) !== out && partsOf(out).some((part) => 'x-constraints' in metaOf(part))
  )
}

function patchProblem({ _zod: { def } }: Zod): string | undefined {
  if (def.type !== 'object') return 'pass a z.object itself, without a transform or a union around it'
  if (!def.checks?.length) return undefined
  return 'a refinement of the whole object cannot judge a part of it. Pass the object without it, and write a validator with "fields"'
}

function writeProblem(parts: readonly Zod[]): string | undefined {
  if (parts.some(isOfType('transform')))
    return 'Zod cannot encode a transform or preprocess, so a reply with that value fails. Use z.codec, or leave it out'
  return parts.some(isDeclaredAsync) ? ASYNC_REPLY : undefined
}

/** Zod 4 and zod/mini. */
export function zodAdapter(schema: Zod): Adapter {
  const parts = partsOf(schema)
  const isCycle = (part: Zod): boolean => partsOf(part).includes(part, 1)
  const textTests: TextTest[] = []
  return {
    mark: markFor(schema),
    describe: (side) => (isEndless(schema) ? undefined : describeZod(schema, side, textTests)),
    textTests,
    dropsUnknownKeys: true,
    readsTree: true,
    names: new Set(parts.flatMap(namesOf)),
    hidesConstraints: parts.some(hidesConstraints),
    isRecursive: isEndless(schema) || parts.filter(isOfType('object', 'lazy')).some(isCycle),
    changesValues: parts.some(
      ({ _zod: { def } }) => def.out?._zod.def.type === 'transform' || 'reverseTransform' in def
    ),
    movesValues: isEndless(schema) || parts.some(movesValues),
    parser: (settings) => zodParser(schema, settings),
    hasFixedMessage: (text) => hasFixedMessage(schema, text),
    patchProblem: patchProblem(schema),
    // A handler works with the output type, which a codec turns back into what is sent.
    write: (value) => parsePlain(schema, value, { direction: 'backward' }),
    writeProblem: writeProblem(parts)
  }
}

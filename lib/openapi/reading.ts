import { conversionsFor } from '../binding/conversions.js'
import { testOf } from '../check/pass.js'
import { isPure } from '../constraints/catalogue.js'
import { belongsTo } from '../constraints/groups.js'
import type { Engine } from '../engine/engine.js'
import type { FullRule } from '../engine/rule.js'
import type { Shape } from '../schema/shape.js'

/** What a rule makes of a schema. */
export interface Reading {
  readonly groups: ReadonlySet<string>
  /** False where only types count, and not `required`, `minimum` and the like. */
  readonly checksKeywords: boolean
  /** A `pattern` is Java's, and must match the whole text. */
  readonly hasJavaPatterns: boolean
  /** Which defaults are filled in: Ajv takes only one that stands on the property itself. */
  readonly defaults: 'none' | 'own' | 'all'
  /** In a `Patch`, null clears any optional property. */
  readonly clearsWithNull: boolean
  /** Whether an `x-initial` passes the checks of its own schema. If not, the property has to be sent. */
  readonly takesInitial: (property: Shape, value: unknown) => boolean
}

export function readingOf(engine: Engine, rule: FullRule, where: string): Reading {
  const { leavesToAjv, blank } = conversionsFor(rule.coerce, { isBean: true })
  const stages = engine.groups.stages(rule.groups, where)
  const groups = new Set(rule.schema ? stages.flatMap((stage) => [...stage.groups]) : [])
  const takesInitial = (property: Shape, value: unknown): boolean => {
    const uses = property.parts
      .flatMap((part) => engine.constraints.of(part))
      .filter((use) => use.groups.some((group) => groups.has(group)))
    if (value === null) return !uses.some(({ type }) => type.rejectsNull)
    const fitsBounds =
      typeof value !== 'number' || property.roots === null || engine.judgeOf(value).acceptsAll(property, value, 1)
    return fitsBounds && uses.every((use) => !isPure(use) || testOf(use, property)(value, engine))
  }
  return {
    groups,
    takesInitial,
    checksKeywords: rule.keywordGroups.length === 0 || stages.some((stage) => belongsTo(stage, rule.keywordGroups)),
    hasJavaPatterns: rule.keywords === 'java',
    defaults: !rule.useDefaults ? 'none' : leavesToAjv ? 'own' : 'all',
    clearsWithNull: blank === 'null'
  }
}

/** Whether a property that is left out gets a value. */
export function isFilledIn(property: Shape, { defaults, takesInitial }: Reading): boolean {
  // A union's tag must be sent for its branch to be chosen.
  if (defaults === 'none' || property.parts.some(({ literals }) => literals?.length === 1)) return false
  const fallback = defaults === 'own' ? property.parts[0]?.raw.default : property.find('default')
  const initial = property.find('x-initial')
  return fallback !== undefined || (initial !== undefined && takesInitial(property, initial))
}

/** Whether a property that is left out gets a value that its own schema refuses, as an `int` with `Min(1)` does. */
export function hasRefusedInitial(property: Shape, { defaults, checksKeywords, takesInitial }: Reading): boolean {
  const initial = property.find('x-initial')
  return initial !== undefined && defaults !== 'none' && checksKeywords && !takesInitial(property, initial)
}

import { conversionsFor } from '../binding/conversions.js'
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
}

export function readingOf(engine: Engine, rule: FullRule, where: string): Reading {
  const { leavesToAjv, blank } = conversionsFor(rule.coerce, { isBean: true })
  const stages = engine.groups.stages(rule.groups, where)
  return {
    groups: new Set(rule.schema ? stages.flatMap((stage) => [...stage.groups]) : []),
    checksKeywords: rule.keywordGroups.length === 0 || stages.some((stage) => belongsTo(stage, rule.keywordGroups)),
    hasJavaPatterns: rule.keywords === 'java',
    defaults: !rule.useDefaults ? 'none' : leavesToAjv ? 'own' : 'all',
    clearsWithNull: blank === 'null'
  }
}

/** Whether a property that is left out gets a value. */
export function isFilledIn(property: Shape, { defaults }: Reading): boolean {
  // A union's tag must be sent for its branch to be chosen.
  if (defaults === 'none' || property.parts.some(({ literals }) => literals?.length === 1)) return false
  const fallback = defaults === 'own' ? property.parts[0]?.raw.default : property.find('default')
  return fallback !== undefined || property.find('x-initial') !== undefined
}

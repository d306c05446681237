import type { Conversions } from '../binding/conversions.js'
import { type StyleReader, styleReader } from '../binding/styled-text.js'
import { declaredStyles, kindOf, type Style, type TextSource } from '../binding/styles.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE } from '../schema/types.js'
import { PARTS } from './declaration.js'
import type { Engine } from './engine.js'
import type { SourceSpec } from './source-plan.js'

/** How the parameters of one source are written, where that is declared. */
export interface SourceStyles {
  readonly styles: ReadonlyMap<string, Style>
  /** For text, before it is bound. None where the styles change nothing. */
  readonly readStyles: StyleReader | undefined
}

export function planStyles(engine: Engine, spec: SourceSpec, shape: Shape, conversions: Conversions): SourceStyles {
  const source: TextSource | undefined = PARTS.find((part) => part === spec.source)
  if (source === undefined) return { styles: new Map(), readStyles: undefined }
  const warn = (key: string, problem: string): void =>
    engine.warn(
      'FST_SPRING_WARN_NO_EFFECT',
      `${spec.where}, "${key}"`,
      `${problem}, so its text is read as if none were declared`
    )
  const styles = declaredStyles(source, shape, spec.styles, warn)
  for (const [key, keywords] of spec.styles ?? []) {
    // A library may give no JSON Schema for a parameter, or for the whole source.
    const declared = shape.widest.property(key)
    const isUntyped = declared.types === ANY_TYPE && kindOf(declared) === 'scalar' && source !== 'body'
    const isStyled =
      keywords.explode === false ||
      /Delimited|deepObject/.test(String(keywords.style)) ||
      'collectionFormat' in keywords
    if (isUntyped && isStyled && (styles.has(key) || shape.types === ANY_TYPE))
      warn(key, 'its style needs a schema that says whether it is a list or an object')
  }
  return { styles, readStyles: styleReader(source, shape, styles, conversions, engine.limits.depth) }
}

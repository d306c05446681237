import { dateReader } from '../../base/date-pattern.js'
import type { Annotation } from '../classfile/annotations.js'
import { describeAnnotation, find, JACKSON, textOf } from './annotations.js'
import type { BindingSettings } from './settings.js'
import type { Bean, Temporal, Type } from './types.js'

const DATE_TIME_FORMAT = 'org.springframework.format.annotation.DateTimeFormat'
const ISO_PATTERNS: Readonly<Record<string, string>> = {
  DATE: 'yyyy-MM-dd',
  TIME: 'HH:mm:ss.SSSXXX',
  DATE_TIME: "yyyy-MM-dd'T'HH:mm:ss.SSSXXX"
}
/** Which of the `spring.mvc.format` settings applies to a type. */
const SETTINGS: Partial<Record<Temporal, string>> = {
  ...{ LocalDate: 'date', Date: 'date', LocalTime: 'time' },
  ...{ LocalDateTime: 'date-time', OffsetDateTime: 'date-time', ZonedDateTime: 'date-time' }
}
const WITH_PATTERNS = /Date|Instant|LocalTime/

function textPattern(of: Temporal, annotations: readonly Annotation[], settings: BindingSettings): string | undefined {
  const format = find(annotations, DATE_TIME_FORMAT)
  const iso = textOf(format, 'iso')
  // Only a `Date` needs a pattern to be read as ISO text.
  if (format) return textOf(format, 'pattern') ?? (of === 'Date' ? ISO_PATTERNS[iso ?? ''] : undefined)
  const configured = settings.textFormats[SETTINGS[of] ?? '']
  return /^iso/i.test(configured ?? '') ? (of === 'Date' ? ISO_PATTERNS.DATE : undefined) : configured
}

/** Asks the plugin, so that the generated app is sure to start. */
function isReadable(pattern: string, timezone: string | undefined, isLegacy: boolean): boolean {
  try {
    dateReader(pattern, 'date-time', timezone, { isLegacy })
    return true
  } catch {
    return false
  }
}

/** A date or time with the pattern that its annotations or the settings give it. */
export function readTemporal(
  of: Temporal,
  annotations: readonly Annotation[],
  binding: Bean['binding'],
  settings: BindingSettings
): Type {
  const forText = binding === 'form' ? find(annotations, DATE_TIME_FORMAT) : undefined
  const isLocalized = textOf(forText, 'style') !== undefined && textOf(forText, 'pattern', 'iso') === undefined
  if (forText && (isLocalized || textOf(forText, 'fallbackPatterns') !== undefined))
    return { kind: 'opaque', reason: `${of} has ${describeAnnotation(forText)}` }
  const format = binding === 'json' ? find(annotations, `${JACKSON}JsonFormat`) : undefined
  const pattern =
    binding === 'form'
      ? textPattern(of, annotations, settings)
      : (textOf(format, 'pattern') ?? (of === 'Date' ? settings.jsonDateFormat : undefined))
  if (pattern === undefined) return { kind: 'temporal', of }
  const hasZone = binding === 'json' && !of.startsWith('Local')
  const timezone = hasZone ? (textOf(format, 'timezone') ?? settings.jsonTimeZone) : undefined
  if (WITH_PATTERNS.test(of) && isReadable(pattern, timezone, of === 'Date'))
    return { kind: 'temporal', of, pattern, timezone }
  return { kind: 'opaque', reason: `${of} has the pattern ${pattern}${timezone ? ` and the zone ${timezone}` : ''}` }
}

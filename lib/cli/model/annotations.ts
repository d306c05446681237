import { toList } from '../../base/values.js'
import type { Annotation, AnnotationValue } from '../classfile/annotations.js'
import type { JavaType } from '../classfile/signatures.js'
import { type Classes, simpleName } from './classes.js'
import type { Json } from './types.js'

export const WEB = 'org.springframework.web.bind.annotation.'
export const EXCHANGE = 'org.springframework.web.service.annotation.'
export const JACKSON = 'com.fasterxml.jackson.annotation.'
export const CONTEXT = 'org.springframework.context.annotation.'
export const CONTROLLER = 'org.springframework.stereotype.Controller'
export const VALIDATED = 'org.springframework.validation.annotation.Validated'
export const VALID = /^(?:javax|jakarta)\.validation\.Valid$/

const VERBS = ['Get', 'Post', 'Put', 'Patch', 'Delete']

/** The meta-annotations of Spring's own annotations. Each also gets the attributes of the one that has it. */
const IMPLIED = new Map<string, readonly (readonly [name: string, method?: string])[]>([
  [`${WEB}RestController`, [[CONTROLLER], [`${WEB}ResponseBody`]]],
  [`${WEB}RestControllerAdvice`, [[`${WEB}ControllerAdvice`]]],
  ...VERBS.map((verb) => [`${WEB}${verb}Mapping`, [[`${WEB}RequestMapping`, verb.toUpperCase()]]] as const),
  ...VERBS.map((verb) => [`${EXCHANGE}${verb}Exchange`, [[`${EXCHANGE}HttpExchange`, verb.toUpperCase()]]] as const)
])

function listed(annotation: Annotation | undefined, keys: readonly string[]): readonly AnnotationValue[] {
  const lists = keys.map((key) => toList<AnnotationValue>(annotation?.values.get(key)))
  return lists.find((list) => list.some((value) => value !== '')) ?? lists.flat()
}

/** The texts, enum constants or class names of the first of these attributes that is set. */
export function textsOf(annotation: Annotation | undefined, ...keys: string[]): string[] {
  return listed(annotation, keys).flatMap((value) =>
    typeof value === 'string' ? value : typeof value === 'object' && 'name' in value ? value.name : []
  )
}

/** Java's annotations write "not set" as an empty text. */
export function textOf(annotation: Annotation | undefined, ...keys: string[]): string | undefined {
  return textsOf(annotation, ...keys)[0] || undefined
}

export function flagOf(annotation: Annotation | undefined, key: string): boolean | undefined {
  const value = annotation?.values.get(key)
  return typeof value === 'boolean' ? value : undefined
}

export function numberOf(annotation: Annotation | undefined, ...keys: string[]): number | undefined {
  return listed(annotation, keys).find((value) => typeof value === 'number')
}

export function nestedIn(annotation: Annotation | undefined, key = 'value'): Annotation[] {
  return listed(annotation, [key]).filter(
    (value): value is Annotation => typeof value === 'object' && 'kind' in value && value.kind === 'annotation'
  )
}

export function find(annotations: readonly Annotation[], name: string | RegExp): Annotation | undefined {
  return annotations.find((one) => (typeof name === 'string' ? one.name === name : name.test(one.name)))
}

/** What Swagger's annotations say that a property or a handler is for. */
export function descriptionIn(annotations: readonly Annotation[]): string | undefined {
  const swagger = find(annotations, /^io\.swagger\..*\.(?:Schema|Operation|ApiModelProperty|ApiOperation)$/)
  return textOf(swagger, 'summary', 'description', 'title', 'value')
}

export function toJson(value: AnnotationValue): Json {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value)
  if (typeof value !== 'object') return value
  if (Array.isArray(value)) return value.map(toJson)
  if (value.kind !== 'annotation') return value.name
  return Object.fromEntries([...value.values].map(([key, inner]) => [key, toJson(inner)]))
}

function describeValue(value: AnnotationValue): string {
  if (typeof value !== 'object') return typeof value === 'string' ? JSON.stringify(value) : String(value)
  if (Array.isArray(value))
    return value.length === 1 ? describeValue(value[0]!) : `{${value.map(describeValue).join(', ')}}`
  if (value.kind === 'annotation') return describeAnnotation(value)
  return value.kind === 'class' ? `${simpleName(value.name)}.class` : value.name
}

/** As the source has it. */
export function describeAnnotation({ name, values }: Annotation): string {
  const pairs = [...values].map(([key, value]) =>
    key === 'value' && values.size === 1 ? describeValue(value) : `${key} = ${describeValue(value)}`
  )
  return `@${simpleName(name)}${pairs.length > 0 ? `(${pairs.join(', ')})` : ''}`
}

/** What an annotation of the service's own stands for, after its `@AliasFor` attributes. */
function metaAnnotations(annotation: Annotation, classes: Classes): Annotation[] {
  const implied = IMPLIED.get(annotation.name)?.map(([name, method]) => ({
    ...annotation,
    name,
    values: method ? new Map([...annotation.values, ['method', method]]) : annotation.values
  }))
  const file = classes.isFramework(annotation.name) ? undefined : classes.find(annotation.name)
  if (file === undefined) return implied ?? []
  const isBundle = find(file.annotations, `${JACKSON}JacksonAnnotationsInside`) !== undefined
  return file.annotations
    .filter(({ name }) => isBundle || !name.includes('.jackson.'))
    .map((meta) => {
      const values = new Map(meta.values)
      for (const attribute of file.methods) {
        const alias = find(attribute.annotations, 'org.springframework.core.annotation.AliasFor')
        const value = annotation.values.get(attribute.name) ?? attribute.defaultValue
        if (value === undefined || textOf(alias, 'annotation') !== meta.name) continue
        const key = textOf(alias, 'attribute', 'value') ?? attribute.name
        if (annotation.values.has(attribute.name) || !values.has(key)) values.set(key, value)
      }
      return { ...meta, values }
    })
}

/** The annotations, and after them those that they are annotated with, as Spring and Jackson search them. */
export function withMeta(annotations: readonly Annotation[], classes: Classes): Annotation[] {
  const all = [...annotations]
  const followed = new Set<string>()
  for (const annotation of all) {
    if (followed.has(annotation.name)) continue
    followed.add(annotation.name)
    all.push(...metaAnnotations(annotation, classes))
  }
  return all
}

/** Those of a class and of all its supertypes, the nearest first. */
export function inheritedAnnotations(type: JavaType | string, classes: Classes): Annotation[] {
  return classes.hierarchy(type).flatMap(({ file }) => withMeta(file?.annotations ?? [], classes))
}

import type { Options } from 'ajv'
import { isContainer, isList, type JsonType } from '../base/values.js'
import { fits } from '../schema/types.js'
import type { BindingSettings, Conversion, Converter } from './binder.js'
import { fromJackson, fromSpringText } from './spring-boot.js'
import { keeping } from './steps.js'
import { fromScalar, fromText, toSmallInteger } from './text.js'

/** The values of the rule key `coerce`. */
export type Coerce = boolean | 'fastify' | 'spring-boot'

/** How the values of JSON, and of a text source, get their schema's type. */
export interface Conversions {
  readonly json: Conversion | undefined
  readonly text: Conversion
  /** Whether `a.b` in a query or form is `b` inside `a`. */
  readonly nestsKeys: boolean
  /** They read Java's types, and a form's keys as Spring's binder does. */
  readonly isJava?: true
  /** A body whose schema is a plain string is not parsed, whatever its content type. */
  readonly keepsBodyText?: true
  readonly blank?: BindingSettings['blank']
  /** Ajv converts the values, where it can run the schema as it was written. It rounds long integers in text. */
  readonly leavesToAjv?: true
  /** A multipart field stays a part where its schema would take an object. */
  readonly keepsUntypedParts?: true
  /** No body is checked as null, and one of a content type that is not listed is not checked. */
  readonly skipsOtherBodies?: true
}

function exactNumber(value: unknown): number | undefined {
  const number = value === '' ? NaN : Number(value)
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined
}

/** Ajv's `coerceTypes`, without the conversions that corrupt a value. */
const AJV_SCALARS: Partial<Record<JsonType, (value: unknown) => unknown>> = {
  string: String,
  number: exactNumber,
  integer: (value) => (Number.isInteger(exactNumber(value)) ? Number(value) : undefined),
  boolean: (value) => (value === 'true' || value === 1 ? true : value === 'false' || value === 0 ? false : undefined),
  null: (value) => (value === '' || value === 0 || value === false ? null : undefined)
}

/** What most text needs, where a schema has one type. */
const USUAL_TEXT: Partial<Record<string, (text: string) => unknown>> = {
  string: (text) => text,
  number: toSmallInteger,
  integer: toSmallInteger,
  boolean: AJV_SCALARS.boolean
}

function likeAjv(wrapsLists: boolean): Conversion {
  return (step) => {
    const { shape } = step
    const { types } = shape
    const usual = USUAL_TEXT[step.type]
    const convert: Converter['convert'] = (given, binder, depth) => {
      const quick = typeof given === 'string' ? usual?.(given) : undefined
      if (quick !== undefined) return quick
      if (fits(types, given)) return binder.bindMembers(step, given, depth)
      const value = wrapsLists && isList(given) && given.length === 1 ? given[0] : given
      if (isContainer(value) || value === null) return given
      if (fits(types, value)) return value
      const candidates: unknown[] = []
      for (const type of types) {
        const converted = AJV_SCALARS[type]?.(value)
        if (converted !== undefined) candidates.push(converted)
      }
      if (wrapsLists && types.has('array')) candidates.push(binder.bindMembers(step, [value], depth))
      return binder.best(shape, candidates, given, depth)
    }
    return { convert, keepsValid: true }
  }
}

const BROWSER = { nestsKeys: true, blank: 'emptyText' } as const
const FASTIFY = { nestsKeys: false, leavesToAjv: true, keepsUntypedParts: true, skipsOtherBodies: true } as const

/** `isBean` is false for what Spring would take as a list of method parameters. */
export function conversionsFor(
  coerce: Coerce,
  { coerceTypes = 'array', isBean }: Options & { isBean: boolean }
): Conversions {
  switch (coerce) {
    case false:
      return { ...BROWSER, json: undefined, text: fromText() }
    case true:
      return { ...BROWSER, json: fromScalar, text: fromText(fromScalar) }
    case 'fastify': {
      const conversion = coerceTypes ? likeAjv(coerceTypes === 'array') : keeping
      return { ...FASTIFY, json: conversion, text: conversion }
    }
    case 'spring-boot':
      return {
        json: fromJackson,
        text: fromSpringText(isBean),
        nestsKeys: true,
        blank: 'null',
        isJava: true,
        keepsBodyText: true
      }
  }
}

import * as v from 'valibot'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'

const ALL = ['json', 'form', 'multipart', 'query', 'headers', 'cookies', 'params']
const Watched = z.object({ id: z.int() })
const Linked = z.object({ url: z.url(), at: Watched })
const shapeOf = (fields, language) => Object.fromEntries(fields.map((field) => [field.name, field[language]]))
const OLD = z3.object({ id: z3.number().int() })
const ENTRY = v.object({ id: v.pipe(v.number(), v.integer()) })

export const languages = [
  {
    name: 'zod',
    watched: Watched,
    write: (fields, isClosed) => z[isClosed ? 'strictObject' : 'object'](shapeOf(fields, 'zod'))
  },
  {
    name: 'zod3',
    watched: OLD,
    write: (fields, isClosed) => z3[isClosed ? 'strictObject' : 'object'](shapeOf(fields, 'zod3'))
  },
  {
    name: 'valibot',
    watched: ENTRY,
    write: (fields, isClosed) => v[isClosed ? 'strictObject' : 'object'](shapeOf(fields, 'valibot'))
  }
]

const pin = z.string().max(8).meta({ writeOnly: true })

export const fields = [
  {
    name: 'amount',
    text: true,
    sources: ALL,
    zod: z.int().min(1),
    zod3: z3.number().int().min(1),
    valibot: v.pipe(v.number(), v.integer(), v.minValue(1)),
    good: [1, 42],
    bad: [0, 'x'],
    odd: [' 7', 1.5, true]
  },
  {
    name: 'since',
    text: true,
    zod: z.coerce.date().min(new Date(0)),
    zod3: z3.coerce.date().min(new Date(0)),
    good: ['2030-01-02'],
    bad: ['1960-01-02', 'soon', undefined],
    odd: ['', null]
  },
  {
    name: 'flag',
    text: true,
    sources: ['json', 'form', 'query', 'headers', 'cookies', 'params'],
    zod: z.preprocess((text) => text === 'true', z.boolean()),
    zod3: z3.preprocess((text) => text === 'true', z3.boolean()),
    good: ['true', 'no'],
    expect: ({ sent, got, status }) => status !== 200 || got === (sent === 'true')
  },
  {
    name: 'word',
    text: true,
    zod: z.string().refine(async (text) => text !== 'rude'),
    zod3: z3.string().refine(async (text) => text !== 'rude'),
    valibot: v.pipe(
      v.string(),
      v.check((text) => text !== 'rude')
    ),
    good: [' a '],
    bad: ['rude'],
    expect: ({ rule, got, status, source }) => status !== 200 || source !== 'json' || got === (rule.trim ? 'a' : ' a ')
  },
  {
    name: 'step',
    text: true,
    zod: z.int().default(3),
    zod3: z3.number().default(3),
    valibot: v.optional(v.number(), 3),
    good: [undefined, 5],
    expect: ({ rule, sent, got, status }) =>
      status !== 200 || got === (sent ?? (rule.useDefaults === false ? undefined : 3))
  },
  {
    name: 'stamp',
    text: true,
    zod: z.int().optional().meta({ readOnly: true }),
    good: [undefined],
    odd: [7],
    expect: ({ rule, sent, got, status }) =>
      status !== 200 || sent === undefined || (rule.readOnly !== 'reject' && got === (rule.readOnly ? undefined : 7))
  },
  {
    name: 'frozen',
    zod: z.array(z.int()).readonly(),
    good: [[1]],
    expect: ({ got, status }) => status !== 200 || got[0] === 1
  },
  {
    name: 'described',
    zod: Watched.describe('One').optional(),
    zod3: OLD.describe('One').optional(),
    valibot: v.optional(ENTRY),
    watched: 1,
    good: [{ id: 1 }, undefined],
    bad: [{ id: 'x' }]
  },
  {
    name: 'links',
    zod: z.array(z.union([Linked, z.boolean(), z.object({ note: z.string() })])),
    watched: 1,
    good: [[true, { url: 'https://example.com/ü', at: { id: 1 } }]],
    bad: [[{ url: 'x', at: { id: 1 } }], [{ url: 'https://example.com', at: {} }]]
  },
  {
    name: 'renamed',
    zod: z.object({ a: Watched, pin }).transform(({ a, pin: code }) => ({ b: a, code })),
    watched: 1,
    good: [{ a: { id: 1 }, pin: 'SECRET' }],
    bad: [{ a: { id: 1 }, pin: 'SECRET-too-long' }],
    odd: [[{ pin: 'SECRET' }]]
  },
  {
    name: 'token',
    text: true,
    zod: z.enum(['a'], { error: ({ input }) => `not ${input}` }),
    zod3: z3.enum(['a']),
    valibot: v.picklist(['a']),
    good: ['a'],
    bad: ['SECRET']
  },
  {
    name: 'attachment',
    sources: ['multipart'],
    text: true,
    zod: z
      .file()
      .max(3)
      .transform(({ size }) => size),
    valibot: v.pipe(
      v.file(),
      v.maxSize(3),
      v.transform(({ size }) => size)
    ),
    good: [new Blob(['abc'])],
    bad: [new Blob(['abcd']), 'text']
  }
]

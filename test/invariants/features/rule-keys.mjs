import { integer, object, string } from '../../support/app.mjs'

export const fields = [
  {
    name: 'padded',
    sources: ['json', 'form', 'multipart', 'query'],
    text: true,
    schema: string,
    good: [' a '],
    expect: ({ rule, got, status }) => status !== 200 || got === (rule.trim ? 'a' : ' a ')
  },
  {
    name: 'page',
    text: true,
    schema: { ...integer, default: 3 },
    good: [undefined, 5],
    expect: ({ rule, sent, got, status }) =>
      status !== 200 || got === (sent ?? (rule.useDefaults === false ? undefined : 3))
  },
  {
    name: 'serial',
    text: true,
    schema: { ...integer, readOnly: true },
    good: [undefined],
    odd: [7],
    expect: ({ rule, sent, got, status }) =>
      status !== 200 || sent === undefined || (rule.readOnly !== 'reject' && got === (rule.readOnly ? undefined : 7))
  },
  {
    name: 'inner',
    sources: ['json'],
    schema: object({ a: integer }),
    good: [
      { a: 1, isAdmin: true },
      { isAdmin: true, type: 'field', fieldname: '', fields: {} }
    ],
    expect: ({ rule, got, status }) => status !== 200 || 'isAdmin' in got === (rule.unknownProperties !== 'stripAll')
  },
  {
    name: 'code',
    text: true,
    schema: { ...string, pattern: '[0-9]' },
    good: ['1'],
    odd: ['a1'],
    expect: ({ rule, sent, status }) => status !== 200 || sent === '1' || rule.keywords !== 'java'
  }
]

import { BigDecimal, constraints, Long, Min, NotNull, Pageable, Unchecked } from 'fastify-spring-validation'
import { constrained, integer, list, object, string } from '../../support/app.mjs'

const gives =
  (results) =>
  ({ sent, got, status }) =>
    status !== 200 || !Object.hasOwn(results, sent) || JSON.stringify(got) === JSON.stringify(results[sent])

export const fields = [
  {
    name: 'snowflake',
    text: true,
    sources: ['json', 'form', 'multipart', 'query', 'headers', 'cookies', 'params'],
    schema: Long(constraints(Min('9007199254740993'))),
    good: ['9007199254740993', '9223372036854775807'],
    bad: ['9007199254740992', '9223372036854775808', 5, 'x', true],
    odd: [1.5, '0x7fffffffffffffff'],
    expect: gives({ '9007199254740993': '9007199254740993' })
  },
  {
    name: 'amount',
    text: true,
    schema: BigDecimal({ maximum: 100 }),
    good: ['10.50', 2.25, 7],
    bad: ['100.000000000000000001', '1e9999', 'ten'],
    odd: ['', null, ['1']],
    expect: gives({ '10.50': '10.50', 2.25: '2.25', 7: '7' })
  },
  {
    name: 'birthday',
    text: true,
    schema: { ...string, format: 'date', 'x-dateFormat': 'yyyy-dd-MM' },
    good: ['2020-03-04', '2020-31-01'],
    bad: ['04/03/2020', '2020-32-01'],
    odd: ['2020-01-31', '', 1],
    expect: gives({ '2020-03-04': '2020-04-03' })
  },
  {
    name: 'contact',
    sources: ['json'],
    schema: object({
      mail: { ...string, minLength: 3, 'x-aliases': ['email'] },
      pin: { ...Long(), writeOnly: true, 'x-aliases': ['code'] }
    }),
    good: [{ email: 'a@b' }, { mail: 'a@b' }],
    bad: [{ email: 'a' }, { code: 'SECRET' }, { mail: 'a@b', email: 'a' }],
    expect: ({ got, status }) => status !== 200 || got.mail === 'a@b'
  },
  {
    name: 'loose',
    sources: ['json'],
    schema: Unchecked(
      object({ city: constrained('string', 'NotBlank'), floor: { ...integer, minimum: 1 } }, ['city']),
      constraints(NotNull())
    ),
    good: [{}, { city: '', floor: 0 }],
    bad: [{ floor: 'x' }, undefined]
  },
  {
    name: 'seats',
    text: true,
    schema: { ...integer, minimum: 1, 'x-javaType': 'int', 'x-initial': 0 },
    good: [2],
    bad: [undefined, 0],
    odd: [null, '']
  },
  { name: 'labels', sources: ['json'], schema: list(Long(), { uniqueItems: true }), good: [[1, '2']], odd: [[1, '1']] },
  {
    name: 'order',
    text: true,
    sources: ['query', 'form'],
    schema: Pageable({ sortable: ['id'] }).properties.sort,
    good: ['id,desc', undefined],
    bad: ['name'],
    expect: gives({ 'id,desc': [{ property: 'id', direction: 'DESC', ignoreCase: false }] })
  }
]

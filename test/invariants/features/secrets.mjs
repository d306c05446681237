import { constrained, list, object, string } from '../../support/app.mjs'

const pin = { ...string, writeOnly: true, maxLength: 8 }
const long = 'SECRET-too-long'

export const fields = [
  { name: 'pin', text: true, schema: pin, good: ['SECRET'], bad: [long], odd: [['SECRET', 'SECRET'], { a: 'SECRET' }] },
  {
    name: 'password',
    text: true,
    schema: constrained('string', { name: 'Size', max: 8, message: 'not ${validatedValue}' }),
    good: ['SECRET'],
    bad: [long]
  },
  {
    name: 'cards',
    schema: list(object({ pin }), { maxItems: 1 }),
    good: [[{ pin: 'SECRET' }]],
    bad: [[{ pin: 'SECRET' }, { pni: 'SECRET' }]],
    odd: [{ pin: 'SECRET' }, ['SECRET'], 'SECRET']
  },
  {
    name: 'login',
    schema: object({ pin }),
    good: [{ pin: 'SECRET' }],
    odd: [[{ pin: 'SECRET' }], '{"pin":"SECRET",}']
  },
  { name: 'audit', schema: object({ pin }, [], { readOnly: true }), good: [undefined], odd: [{ pin: 'SECRET' }] }
]

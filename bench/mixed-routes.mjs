// Fifty routes whose schemas all differ, as in a real app. Code that is fast for one shape of object may not be for many.

const FIELDS = [
  [{ type: 'string', minLength: 1, maxLength: 40 }, 'Ada', ''],
  [{ type: 'integer', minimum: 1, maximum: 999 }, 36, 0],
  [{ type: 'string', format: 'email' }, 'ada@example.com', 'ada'],
  [{ type: 'boolean' }, true, 'maybe'],
  [{ type: 'string', enum: ['new', 'paid', 'sent'] }, 'paid', 'lost'],
  [{ type: 'number', exclusiveMinimum: 0 }, 9.5, -1],
  [{ type: 'string', format: 'date' }, '2024-05-17', 'today']
]

function objectOf(name, seed, size) {
  const fields = Array.from({ length: size }, (_, index) => [`${name}${index}`, FIELDS[(seed + index) % FIELDS.length]])
  const pick = (at) => Object.fromEntries(fields.map(([key, field]) => [key, field[at]]))
  const schema = { type: 'object', required: [`${name}0`, `${name}1`], properties: pick(0) }
  return { schema, valid: pick(1), invalid: { ...pick(1), [`${name}1`]: pick(2)[`${name}1`] } }
}

function routeOf(index) {
  const { schema, valid, invalid } = objectOf(`f${index}_`, index, 3 + (index % 6))
  // One route in ten gets an invalid request.
  const isValid = index % 10 !== (index < 30 ? 3 : 4)
  const [value, status] = isValid ? [valid, 200] : [invalid, 400]
  const url = `/mixed${index}`
  if (index % 2 === 0) {
    schema.properties.page = { type: 'integer', minimum: 1, default: 1 }
    return { method: 'GET', url, schema: { querystring: schema }, path: `${url}?${new URLSearchParams(value)}`, status }
  }
  const item = objectOf(`i${index}_`, index + 1, 3)
  schema.properties.items = { type: 'array', maxItems: 50, items: item.schema }
  const body = { ...value, items: Array(index % 5).fill(item.valid) }
  return { method: 'POST', url, schema: { body: schema }, path: url, body, status }
}

export const mixedRoutes = Array.from({ length: 50 }, (_, index) => routeOf(index))

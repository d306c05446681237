// The same rules for every contender: two headers, and an order with an e-mail address and a list of lines.

export const SKU = '^[A-Z]{3}-\\d+$'
export const headers = {
  type: 'object',
  required: ['x-device-id', 'x-app-version'],
  properties: { 'x-device-id': { type: 'string', minLength: 1 }, 'x-app-version': { type: 'integer', minimum: 3 } }
}

const orderOf = (line) => ({
  type: 'object',
  required: ['email', 'lines'],
  properties: {
    email: { type: 'string', format: 'email' },
    note: { type: 'string', maxLength: 200 },
    lines: { type: 'array', minItems: 1, items: { type: 'object', required: ['sku', 'quantity', 'price'], ...line } }
  }
})

const line = {
  properties: {
    sku: { type: 'string', minLength: 3, maxLength: 12, pattern: SKU },
    quantity: { type: 'integer', minimum: 1, maximum: 99 },
    price: { type: 'number', exclusiveMinimum: 0 }
  }
}
export const order = orderOf(line)
export const orderWithLineId = orderOf({ $id: 'Line', ...line })
export const orderWithConstraints = orderOf({
  properties: {
    sku: {
      type: 'string',
      'x-constraints': [
        { name: 'Size', min: 3, max: 12 },
        { name: 'Pattern', regexp: SKU }
      ]
    },
    quantity: {
      type: 'integer',
      'x-constraints': [
        { name: 'Min', value: 1 },
        { name: 'Max', value: 99 }
      ]
    },
    price: { type: 'number', 'x-constraints': ['Positive'] }
  }
})

const lines = (length) =>
  Array.from({ length }, (_, index) => ({ sku: `ABC-${index}`, quantity: 1 + (index % 9), price: 9.99 }))
const small = { email: 'ada@example.com', note: 'Ring twice', lines: lines(2) }
const large = { ...small, lines: lines(200) }
const invalid = { ...small, email: 'ada', lines: [{ ...lines(1)[0], quantity: 0, price: -1 }, lines(2)[1]] }

function request(path, body) {
  const text = body === undefined ? '' : JSON.stringify(body)
  const content = text && `Content-Type: application/json\r\nContent-Length: ${text.length}\r\n`
  return `${text ? 'POST' : 'GET'} ${path} HTTP/1.1\r\nHost: localhost\r\nX-Device-Id: d-1\r\nX-App-Version: 4\r\n${content}\r\n${text}`
}

/** `count` requests make one round. */
export const WORKLOADS = {
  small: { title: 'two headers and a small order, valid', text: request('/orders', small), count: 1000, status: 200 },
  large: { title: 'an order of 200 lines, valid', text: request('/orders', large), count: 200, status: 200 },
  errors: { title: 'three errors', text: request('/orders', invalid), count: 600, status: 400 },
  bare: { title: 'a route with no schema', text: request('/bare'), count: 1500, status: 200 },
  constraints: { title: '200 lines, x-constraints', text: request('/constraints', large), count: 200, status: 200 },
  validator: {
    title: '200 lines, a sync validator on each',
    text: request('/validator', large),
    count: 200,
    status: 200
  }
}

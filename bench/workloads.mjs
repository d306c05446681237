import { mixedRoutes } from './mixed-routes.mjs'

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

export const search = {
  params: { type: 'object', required: ['id'], properties: { id: { type: 'integer', minimum: 1 } } },
  querystring: {
    type: 'object',
    required: ['q'],
    properties: {
      q: { type: 'string', minLength: 1, maxLength: 100 },
      sort: { type: 'string', enum: ['name', 'date'] },
      open: { type: 'boolean' },
      page: { type: 'integer', minimum: 1, default: 1 },
      size: { type: 'integer', minimum: 1, maximum: 100, default: 20 }
    }
  }
}
export const form = {
  type: 'object',
  required: ['name', 'email'],
  properties: {
    name: { type: 'string', minLength: 1 },
    email: { type: 'string', format: 'email' },
    age: { type: 'integer', minimum: 18 },
    news: { type: 'boolean', default: false }
  }
}

const lines = (length) =>
  Array.from({ length }, (_, index) => ({ sku: `ABC-${index}`, quantity: 1 + (index % 9), price: 9.99 }))
const small = { email: 'ada@example.com', note: 'Ring twice', lines: lines(2) }
const large = { ...small, lines: lines(200) }
const invalid = { ...small, email: 'ada', lines: [{ ...lines(1)[0], quantity: 0, price: -1 }, lines(2)[1]] }

function request(path, body) {
  const text = typeof body === 'object' ? JSON.stringify(body) : (body ?? '')
  const type = typeof body === 'object' ? 'json' : 'x-www-form-urlencoded'
  const content = text && `Content-Type: application/${type}\r\nContent-Length: ${text.length}\r\n`
  return `${text ? 'POST' : 'GET'} ${path} HTTP/1.1\r\nHost: localhost\r\nX-Device-Id: d-1\r\nX-App-Version: 4\r\n${content}\r\n${text}`
}

/** `count` requests make one round. A list in `text` and `status` is gone through in turn. */
export const WORKLOADS = {
  small: { title: 'two headers and a small order, valid', text: request('/orders', small), count: 1000, status: 200 },
  get: {
    title: 'GET with a param and five query fields',
    text: request('/shops/7?q=lamp&sort=date&open=true&page=2'),
    count: 1500,
    status: 200
  },
  form: {
    title: 'a form of four fields',
    text: request('/form', 'name=Ada&email=ada%40example.com&age=36'),
    count: 1000,
    status: 200
  },
  async: { title: 'the small order, with an async check', text: request('/async', small), count: 1000, status: 200 },
  zod: { title: 'the small order, as Zod schemas', text: request('/zod', small), count: 1000, status: 200 },
  refined: {
    title: 'the same, with a refine and a transform',
    text: request('/refined', small),
    count: 1000,
    status: 200
  },
  large: { title: 'an order of 200 lines, valid', text: request('/orders', large), count: 200, status: 200 },
  errors: { title: 'three errors', text: request('/orders', invalid), count: 600, status: 400 },
  mixed: {
    title: '50 different routes, one request in ten invalid',
    text: mixedRoutes.map(({ path, body }) => request(path, body)),
    // V8 optimizes each route's code on its own, which takes about 2,000 requests to that route.
    count: 4000,
    status: mixedRoutes.map(({ status }) => status)
  },
  bare: { title: 'a route with no schema', text: request('/bare'), count: 1500, status: 200 },
  constraints: { title: '200 lines, x-constraints', text: request('/constraints', large), count: 200, status: 200 },
  validator: {
    title: '200 lines, a sync validator on each',
    text: request('/validator', large),
    count: 200,
    status: 200
  }
}

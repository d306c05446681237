import { Type } from '@sinclair/typebox'
import * as spring from 'fastify-spring-validation'
import { bean, date, int, java, object, primitive } from './spring-features.mjs'
import { FORM, PARTS } from './spring-service.mjs'

// The port of test/fixtures/service/Billing.java.

const { BigDecimal, constraints: c, Long, Pageable, Unchecked, Upload, DecimalMax, DecimalMin, Digits, Future } = spring
const { Max, Min, NotBlank, NotEmpty, NotNull, Past, PastOrPresent, Pattern, Positive, PositiveOrZero, Size } = spring

const named = (name) => ({ 'x-javaName': name })
const Tier = (more) => Type.String({ enum: ['BASIC', 'GOLD'], ...java('app.Tier'), ...more })
const Money = bean('Money', {
  value: BigDecimal(
    c(
      NotNull(),
      DecimalMin({ value: '0', inclusive: false }),
      DecimalMax('99999999999999.9999'),
      Digits({ integer: 14, fraction: 4 })
    )
  ),
  currency: Type.String({ 'x-initial': 'EUR', ...c(Pattern({ regexp: '[A-Z]{3}' })) })
})
const Item = bean('Item', {
  skuId: Long(c(NotNull(), Min('1000000000000000000'))),
  count: Type.Integer({ ...primitive('short', 1), ...c(Min(1), Max(99)) }),
  price: Money,
  listPrice: Unchecked(Money)
})
const Invoice = bean('Invoice', {
  createdBy: Long(c(NotNull())),
  createdAt: date('date-time', 'yyyy/MM/dd HH:mm', {
    ...java('java.util.Date'),
    'x-timeZone': 'Europe/Berlin',
    ...c(PastOrPresent())
  }),
  invoice_no: Type.String({ ...named('number'), 'x-aliases': ['no'], ...c(NotBlank(), Size({ max: 24 })) }),
  items: { type: 'array', items: Item, 'x-initial': [], ...c(NotEmpty()) },
  due: date('date', 'MM-dd-yyyy', c(Future())),
  sentAt: date('date-time-local', 'dd.MM.yyyy HH:mm[:ss]'),
  watchers: Type.Array(Long(), { uniqueItems: true }),
  taxes: Type.Record(Type.String(), BigDecimal()),
  meta: Type.Record(Type.String(), Type.Unknown()),
  grace: date('duration'),
  tier: Tier({ 'x-initial': 'BASIC' }),
  discount: Type.Number({ ...primitive('double', 0), ...c(PositiveOrZero()) }),
  draft: Type.Boolean(primitive('boolean', true)),
  publishedAt: date('date-time', undefined, { ...java('java.time.Instant'), ...c(NotNull({ groups: ['Publish'] })) })
})
const Transfer = bean('Transfer', {
  from_account: Long({ ...named('fromAccount'), ...c(NotNull()) }),
  to_account: Long({ ...named('toAccount'), ...c(NotNull(), Positive()) }),
  total_amount: { allOf: [Money], ...named('totalAmount'), ...c(NotNull()) },
  booked_at: date('date-time', "yyyy-MM-dd'T'HH:mm:ssXXX", named('bookedAt')),
  reference_text: Type.String({ ...named('referenceText'), 'x-aliases': ['ref', 'memo'], ...c(Size({ max: 20 })) })
})
const Card = {
  type: Type.Literal('CARD'),
  number: Long(c(NotNull())),
  expires: date('date', 'dd/MM/yy', c(NotNull(), Future()))
}
const Sepa = { type: Type.Literal('sepa-debit'), iban: Type.String(c(NotBlank())), fee: BigDecimal() }
const Method = {
  ...{ $id: 'Method', ...java('app.Method'), discriminator: { propertyName: 'type' } },
  anyOf: [bean('Card', Card, ['type']), bean('Sepa', Sepa, ['type'])]
}
const Checkout = bean('Checkout', { method: { allOf: [Method], ...c(NotNull()) }, fallback: Unchecked(Method) })
const Report = bean('Report', {
  begin: date('date-time', 'yyyy-MM-dd HH:mm:ss', java('java.util.Date')),
  until: date('date', 'MM/dd/yyyy', c(Past())),
  atLeast: BigDecimal(c(DecimalMin('0.5'))),
  ids: Type.Array(Long(), { uniqueItems: true }),
  depth: int({ ...primitive('int', 1), ...c(Max(3)) }),
  tier: Tier(),
  params: Type.Record(Type.String(), Type.String()),
  archived: Type.Boolean(primitive('boolean', true)),
  mine: Type.Boolean()
})

const id = (keywords) => object({ id: Long(keywords) }, ['id'])
const inOrder = (...parameters) => ({ java: { parameters } })
const statement = {
  from: date('date', 'yyyyMMdd', c(PastOrPresent())),
  over: BigDecimal(c(Digits({ integer: 5, fraction: 2 }))),
  sort: Pageable().properties.sort
}

export const groups = { Publish: {} }
export const routes = [
  ['POST /api/invoices', { body: Invoice }],
  ['PUT /api/invoices/:id', { params: id(java('long')), body: Invoice }, { groups: ['Publish'], ...inOrder('body') }],
  [
    'POST /api/transfers',
    { querystring: object({ dry: Type.Boolean({ ...java('boolean'), default: false }) }), body: Transfer },
    inOrder('body')
  ],
  ['POST /api/checkout', { body: Checkout }],
  [
    'GET /api/reports',
    { querystring: { allOf: [Report, Pageable({ size: 50, sort: ['name,id'] })] } },
    inOrder('Report')
  ],
  ['POST /api/reports', { body: FORM(Report) }],
  ['POST /api/items', { body: { type: 'array', items: Item } }],
  ['POST /api/notes/:id', { params: id(), body: Type.String() }],
  [
    'POST /api/scans',
    { body: PARTS(object({ invoiceId: Long(), scan: Upload(), total: Money }, ['invoiceId', 'scan'])) },
    inOrder('body.invoiceId', 'body.scan', 'body.total')
  ],
  [
    'GET /api/accounts/:id',
    { params: id({ ...named('accountId'), ...c(Positive()) }), querystring: object(statement, ['from']) },
    { java: { method: 'statement', validated: true } }
  ],
  [
    'POST /api/accounts/:id/limits',
    {
      params: id(c(Max('9007199254740993'))),
      body: { type: 'array', items: Money, ...named('limits'), ...c(NotEmpty()) }
    },
    { java: { method: 'limits', validated: true, parameters: ['body'] } }
  ]
]

import { readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { z } from 'zod'
import springValidation, { defineArgument, defineConstraint, defineValidator, NotNull } from 'fastify-spring-validation'
import {
  bodyRoute,
  build,
  constrained,
  faults,
  folder,
  integer,
  object,
  ok,
  post,
  startupError,
  string
} from '../support/app.mjs'

const route = (options) => (app) => app.post('/orders', options, ok)
const body = (schema, validate) => route({ schema: { body: schema }, config: { validate } })
const field = (schema) => body(object({ a: schema }))
const validator = (more) => defineValidator({ validate() {}, ...more })
const A = object({ a: string }, [], { $id: 'A' })

/** By code: the options, what the app declares, and what the message must say. */
const MISTAKES = {
  UNKNOWN_OPTION: [
    [{ validator: [] }, undefined, /options: unknown key "validator"\. Did you mean "validators"/],
    [{ errors: { formt: 1 } }, undefined, /errors: .*"format"/],
    [{ limits: { error: 1 } }, undefined, /limits: .*"errors"/],
    [{ ajv: { customOptions: {} } }, undefined, /ajv: unknown key "customOptions"/],
    [{ groups: { A: { extend: [] } } }, undefined, /groups\.A: .*"extends"/],
    [{}, body(A, { query: false }), /POST \/orders, config\.validate: .*Did you mean "querystring"/],
    [{}, body(A, { body: { group: [] } }), /POST \/orders, body: .*"groups"/],
    [
      {},
      route({ schema: { headers: A }, config: { validate: { headers: { required: false } } } }),
      /headers: unknown key "required"/
    ],
    [{}, () => defineValidator({ support: A, validate() {} }), /"supports"/],
    [{}, () => defineArgument({ name: 'a', schema: A, resolve() {}, trimm: true }), /"trim"/]
  ],
  INVALID_OPTION: [
    [{ hook: 'onRequest' }, undefined, /"hook" must be 'preValidation' or 'preHandler'/],
    [{ limits: { errors: 0 } }, undefined, /"errors" must be an integer from 1/],
    [{ ajv: { coerceTypes: true } }, undefined, /defaults: { coerce }/],
    [{ schemas: [object({})] }, undefined, /schemas\[0\].*\$id/],
    [{ messages: { en: { a: 1 } } }, undefined, /messages\.en: "a" must be a text/],
    [{ defaultLocale: 'english' }, undefined, /language tag/],
    [{}, body(A, { body: 'yes' }), /"body" must be true or false, or a rule/],
    [{}, body(A, null), /must be an object/],
    [{}, (app) => app.addExceptionHandler(Error, ok).addExceptionHandler(Error, ok), /handler for Error already/]
  ],
  MISPLACED_VALIDATE: [[{}, route({ validate: { body: false } }), /POST \/orders.*Move it into config/]],
  NOTHING_TO_VALIDATE: [[{}, route({ config: { validate: { body: true } } }), /POST \/orders, body.*no schema/]],
  OWN_COMPILER: [
    [
      {},
      route({
        schema: { body: A },
        validatorCompiler: () => () => true,
        config: { validate: { body: { trim: true } } }
      }),
      /POST \/orders/
    ]
  ],
  ALREADY_REGISTERED: [[{}, (app) => app.register(springValidation), /twice/]],
  UNREADABLE_FILE: [
    [{ schemas: 'no/such/folder' }, undefined, /no\/such\/folder: not a readable folder/],
    [
      { schemas: folder(t, { 'a.json': '{\n  "type": "object",\n  "title": oops\n}' }) },
      undefined,
      /a\.json, line 3, column 12: not JSON/
    ],
    [{ schemas: folder(t, { 'a.json': '{\r\n"type": "object",\r\n}' }) }, undefined, /a\.json, line 3, column 1/],
    [{ schemas: folder(t, { 'a.json': '' }) }, undefined, /a\.json, line 1, column 1/],
    [
      { schemas: folder(t, { 'a.json': Buffer.from('{\n"title":"é"}', 'latin1') }) },
      undefined,
      /a\.json, line 2, column 10: not UTF-8/
    ],
    [{ schemas: folder(t, { 'a.json': '[]' }) }, undefined, /a\.json: .*one JSON object/],
    [
      { messages: folder(t, { 'messages.properties': '# \\user\na=b\\\\user\nc=\\u12' }) },
      undefined,
      /messages\.properties, line 3, column 3/
    ],
    [
      { messages: folder(t, { 'messages.properties': 'a=1', 'messages.json': { a: '2' } }) },
      undefined,
      /"a" has another text in/
    ],
    [{ validators: folder(t, { 'a.mjs': 'export const = 1' }) }, undefined, /a\.mjs: cannot be imported/]
  ],
  EMPTY_FOLDER: [
    [{ validators: folder(t, { 'a.mjs': 'export const a = 1' }) }, undefined, /no module that exports a validator/],
    [{ messages: folder(t, { 'texts.properties': '' }) }, undefined, /no messages\*\.properties/]
  ],
  INVALID_SCHEMA: [
    [{}, field({ type: 'strnig' }), /at #\/properties\/a: "type" .*string/],
    [{}, field({ minLength: '3' }), /"minLength" must be integer/],
    [{}, field({ format: 'emial' }), /Did you mean "email"/],
    [{}, field({ pattern: '(' }), /the pattern is not valid/],
    [{}, field({ ...string, required: true }), /"required" must be a list/],
    [{}, field('string'), /not a JSON Schema/],
    [{}, field(z.object({})), /needs its validatorCompiler/],
    [{}, body({ $async: true }), /belongs in a validator/],
    [{}, body({ allOf: [{ $ref: '#' }] }), /leads back here/],
    [{}, body({ $schema: 'http://example.com/own' }), /must name draft-04, draft-06, draft-07/],
    [
      { ajv: { keywords: [{ keyword: 'n', schemaType: 'number', validate: ok }] } },
      field({ contains: { n: 'x' } }),
      /Ajv refuses/
    ]
  ],
  UNKNOWN_KEYWORD: [
    [
      {},
      field({ minLenght: 1 }),
      /POST \/orders, body, at #\/properties\/a: unknown keyword "minLenght"\. Did you mean "minLength"/
    ],
    [{}, field({ prefixItems: [string] }), /2020-12/],
    [
      { schemas: folder(t, { 'unused.json': { $defs: { a: { maximun: 1 } } } }) },
      undefined,
      /unused\.json#\/\$defs\/a: .*"maximum"/
    ]
  ],
  UNKNOWN_REF: [
    [{ schemas: { $id: 'Address' } }, field({ $ref: 'Adress' }), /POST \/orders.*Did you mean "Address"/],
    [{}, field({ $ref: '#/$defs/none' }), /no schema "#\/\$defs\/none"/],
    [
      { schemas: { $id: 'Address' }, validators: [validator({ supports: 'Adress' })] },
      undefined,
      /validators\[0\], supports.*"Address"/
    ]
  ],
  DUPLICATE_ID: [
    [{ schemas: [A, { $id: 'A' }] }, undefined, /"A" already names a different schema/],
    [{ schemas: folder(t, { 'one.json': A, 'two.json': { $id: 'A' } }) }, undefined, /two\.json.*one\.json/],
    [{}, body(object({ a: A, b: { ...A, required: ['a'] } })), /POST \/orders.*allOf/],
    [{ validators: [validator({ supports: A })] }, body({ $id: 'A' }), /"A"/]
  ],
  UNKNOWN_CONSTRAINT: [[{}, field(constrained('string', 'NotBlnak')), /Did you mean "NotBlank"/]],
  INVALID_CONSTRAINT: [
    [{}, field(constrained('integer', 'NotBlank')), /#\/properties\/a: NotBlank cannot check the type integer/],
    [{}, field({ anyOf: [string, constrained('boolean', 'Positive')] }), /anyOf\/1: Positive/],
    [
      {},
      body({ ...object({ a: integer }), if: {}, then: { properties: { a: { 'x-constraints': ['Email'] } } } }),
      /then\/properties\/a: Email/
    ],
    [{}, field(constrained('string', 'Past')), /needs the format/],
    [{}, field(constrained('string', { name: 'Size', min: 3, max: 2 })), /"min" is greater than "max"/],
    [{}, field(constrained('string', { name: 'Size', mix: 3 })), /unknown key "mix"/],
    [{}, field(constrained('string', { name: 'Pattern', regexp: '[a-z&&[^b]]' })), /no &&/],
    [{}, field(constrained('string', { name: 'Pattern', regexp: 'a)(b' })), /Pattern: Invalid regular expression/],
    [{}, field(constrained('string', NotNull)), /a call such as NotNull\(\)/],
    [{}, field({ not: constrained('string', 'Email') }), /do not count under if, not/],
    [{ constraints: [defineConstraint({ name: 'Size', isValid: () => true })] }, undefined, /"Size" is taken/],
    [{}, () => defineConstraint({ name: 'Slow', isValid: ok }), /must be synchronous/]
  ],
  UNKNOWN_GROUP: [
    [{ groups: { Create: {} } }, body(A, { groups: ['Craete'] }), /POST \/orders.*Did you mean "Create"/],
    [{}, body(A, { body: { groups: ['B'] } }), /body: unknown group "B"/],
    [{}, field(constrained('string', NotNull({ groups: ['B'] }))), /properties\/a/],
    [{ validators: [validator({ supports: A, groups: ['B'] })] }, undefined, /validators\[0\]/],
    [{}, body(A, { body: { validators: [validator({ groups: ['B'] })] } }), /"B"/],
    [{ groups: { A: { extends: ['B'] } } }, undefined, /groups\.A/]
  ],
  INVALID_GROUP: [
    [{ groups: { A: { extends: ['B'] }, B: { sequence: ['A'] } } }, undefined, /A -> B -> A/],
    [
      { groups: { S: { sequence: ['Default'] } } },
      field(constrained('string', NotNull({ groups: ['S'] }))),
      /is a sequence/
    ]
  ],
  INVALID_VALIDATOR: [
    [{ validators: [validator()] }, undefined, /needs "supports"/],
    [{ validators: [() => {}] }, undefined, /defineValidator/],
    [{}, () => validator({ supports: object({}) }), /\$id/],
    [{ validators: [validator({ supports: A, fields: ['b'] })] }, body(A), /"fields" has "b"/]
  ],
  UNSUPPORTED_SCHEMA: [
    [
      {},
      body(object({ nested: A }), { body: { validators: [validator({ supports: A })] } }),
      /POST \/orders, body: a validator for "A"/
    ]
  ]
}

for (const [code, mistakes] of Object.entries(MISTAKES)) {
  t.test(code, async (t) => {
    for (const [options, declare, message] of mistakes) {
      const error = await startupError(options, declare)
      t.match({ code: error.code, message: error.message }, { code: `FST_SPRING_${code}`, message }, String(message))
    }
  })
}

t.test('docs/errors.md lists exactly the codes that exist', async (t) => {
  const codesIn = (path) =>
    [...new Set(readFileSync(new URL(path, import.meta.url), 'utf8').match(/FST_SPRING_\w+/g))].sort()
  t.strictSame(codesIn('../../docs/errors.md'), codesIn('../../lib/base/errors.ts'))
})

t.test('annotations, x- keys and equal schemas under one $id start', async (t) => {
  const annotated = { ...string, example: 'a', deprecated: true, xml: {}, externalDocs: {}, 'x-anything': 1 }
  const schema = object({ a: A, again: { ...A }, annotated, loose: { nullable: true, allOf: [string] } })
  const send = await bodyRoute(t, schema, { options: { schemas: [A, structuredClone(A)] } })
  t.strictSame(faults(await send({ again: { a: 1 } })), ['again.a:typeMismatch'])
})

t.test('schema files as people save them', async (t) => {
  const text = '{\r\n"type": "string",\r\n"const": "größer"\r\n}\r\n'
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le')
  const files = {
    'bom.json': `\ufeff${text}`,
    'le.json': utf16,
    'be.json': Buffer.from(utf16).swap16(),
    'upper.JSON': text,
    'with space é.json': text
  }
  const refs = Object.keys(files).map((name) => ({ $ref: encodeURI(`../${name.replace('JSON', 'json')}`) }))
  const strays = {
    'README.md': '#',
    '.hidden.json': '{',
    '._bom.json': '\0',
    'bom.json~': '{',
    'package.json': { name: 'schemas' }
  }
  const root = folder(t, {
    ...files,
    ...strays,
    'sub/all.json': { allOf: [...refs, { $ref: 'sibling.json' }] },
    'sub/sibling.json': {}
  })
  for (const schemas of [root, pathToFileURL(root), pathToFileURL(root).href]) {
    const app = await build(t, { schemas })
    app.addSchema({ $id: 'Added', ...object({ v: { $ref: 'sub/all.json' } }) })
    app.post(
      '/',
      { schema: { body: { $ref: 'Added' }, response: { 200: object({ v: { $ref: 'bom.json' } }) } } },
      async (request) => request.body
    )
    t.strictSame((await post(app, '/', { v: 'größer' })).json(), { v: 'größer' })
    t.strictSame(faults(await post(app, '/', { v: 'x' })), ['v:Enum'])
  }
})

t.test('sibling scopes may each have their own schema under one $id', async (t) => {
  const app = await build(t)
  for (const type of ['string', 'integer']) {
    app.register(async (scope) =>
      scope.addSchema({ $id: 'V', type }).post(`/${type}`, { schema: { body: { $ref: 'V' } } }, ok)
    )
  }
  t.strictSame([faults(await post(app, '/string', 1)), faults(await post(app, '/integer', 1))], [[':typeMismatch'], []])
})

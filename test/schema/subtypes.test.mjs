import { Type } from '@sinclair/typebox'
import { defineValidator } from 'fastify-spring-validation'
import t from 'tap'
import { bodyRoute, faults, integer, object, ok, string, warningsOf } from '../support/app.mjs'

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const openapi = (schemas, version = '3.0.3') => ({ openapi: version, info: {}, paths: {}, components: { schemas } })
const lives = { ...integer, maximum: 9 }
const mapping = { cat: ref('Cat').$ref, dog: 'Dog' }
const by = (more) => ({ discriminator: { propertyName: 'kind', ...more } })
const heirs = {
  Cat: { allOf: [ref('Pet'), object({ lives })] },
  Dog: { allOf: [ref('Pet'), object({ tricks: integer })] }
}
const parent = (kind, more) => object({ kind }, ['kind'], by(more))
const Kind = { type: 'string', enum: ['cat', 'dog'] }
const union = (cat, dog, more) => ({
  Kind,
  Cat: object({ kind: cat, lives }, ['kind']),
  Dog: object({ kind: dog, tricks: integer }, ['kind']),
  Pet: { oneOf: [ref('Cat'), ref('Dog')], ...by(more) }
})

async function check(send, t, cases) {
  for (const [body, expected] of cases) {
    const response = await send(body)
    t.strictSame(faults(response), expected, JSON.stringify(body))
    if (expected.length === 0) t.strictSame(response.json().body, body)
  }
}

const PETS = [
  [{ kind: 'cat', lives: 3 }, []],
  [{ kind: 'dog', tricks: 3 }, []],
  [{ kind: 'cat', lives: 99 }, ['lives:Max']],
  [{ kind: 'cat', lives: 'x' }, ['lives:typeMismatch']],
  [{ kind: 'fish' }, ['kind:Enum']],
  [{}, ['kind:NotNull']]
]

for (const [name, schemas] of Object.entries({
  'branches that share an enum, with a mapping': union(ref('Kind'), ref('Kind'), { mapping }),
  'branches that share an enum, by name': union(ref('Kind'), ref('Kind')),
  'one branch with a const': union({ const: 'cat' }, string, { mapping: { dog: 'Dog' } }),
  'a parent with a mapping': { Pet: parent(string, { mapping }), ...heirs },
  'a parent with an enum': { Pet: parent(Kind), ...heirs },
  'a parent with neither': { Pet: parent(string), ...heirs },
  'a parent whose children name their tags': {
    Pet: parent(string),
    Feline: { ...heirs.Cat, 'x-discriminator-value': 'cat' },
    Canine: { allOf: [ref('Pet'), object({ kind: { const: 'dog' }, tricks: integer })] }
  },
  'a parent with grandchildren': {
    Pet: parent(string, { mapping }),
    Mammal: { allOf: [ref('Pet'), object({ fur: string })], ...by() },
    Cat: { allOf: [ref('Mammal'), object({ lives })] },
    Dog: { allOf: [ref('Mammal'), object({ tricks: integer })] }
  }
})) {
  for (const unknownProperties of [undefined, 'stripAll']) {
    t.test(`the tag chooses the schema: ${name}, ${unknownProperties}`, async (t) => {
      const options = { schemas: openapi(schemas), strict: true, defaults: { unknownProperties } }
      await check(await bodyRoute(t, { $ref: 'Pet' }, { options }), t, PETS)
    })
  }
}

t.test('subtypes are found under $defs, and in TypeBox', async (t) => {
  const local = (name) => ({ $ref: `#/$defs/${name}` })
  const $defs = JSON.parse(JSON.stringify({ Pet: parent(string), ...heirs }).replaceAll('components/schemas', '$defs'))
  await check(await bodyRoute(t, { $defs, ...local('Pet') }), t, PETS)

  const Pet = Type.Object({ kind: Type.String() }, { $id: 'Pet', ...by({ mapping: { cat: 'Cat', dog: 'Dog' } }) })
  const Cat = Type.Intersect([Pet, Type.Object({ lives: Type.Integer({ maximum: 9 }) })], { $id: 'Cat' })
  const Dog = Type.Intersect([Pet, Type.Object({ tricks: Type.Integer() })], { $id: 'Dog' })
  await check(await bodyRoute(t, Pet, { options: { schemas: [Pet, Cat, Dog] } }), t, PETS)
})

t.test('the Spring Boot preset keeps the properties of a subtype, and each validator runs once', async (t) => {
  const seen = []
  const validators = ['Pet', 'Cat', 'Dog'].map((id) =>
    defineValidator({ supports: id, validate: () => void seen.push(id) })
  )
  const schemas = openapi({ Pet: parent(string, { mapping }), ...heirs })
  const send = await bodyRoute(t, { $ref: 'Pet' }, { options: { schemas, validators, preset: 'spring-boot' } })
  t.strictSame((await send({ kind: 'cat', lives: '3', tricks: 1 })).json().body, { kind: 'cat', lives: 3 })
  t.strictSame(seen.sort(), ['Cat', 'Pet'])
  t.equal((await send({ kind: 'fish' })).statusCode, 400)
})

t.test('a parent stands for itself too, and a schema that extends it stands for no other', async (t) => {
  const options = { schemas: openapi({ Pet: parent({ enum: ['cat', 'dog', 'fish'] }), ...heirs }), strict: true }
  await check(await bodyRoute(t, { $ref: 'Pet' }, { options }), t, [[{ kind: 'fish', lives: 'x' }, []]])
  const open = { schemas: openapi({ Pet: parent(string), ...heirs }) }
  await check(await bodyRoute(t, { $ref: 'Pet' }, { options: open }), t, [[{ kind: 'Pet' }, []]])
  for (const schema of [{ $ref: 'Cat' }, { allOf: [{ $ref: 'Pet' }, object({ lives })] }]) {
    await check(await bodyRoute(t, schema, { options: open }), t, [
      [{ kind: 'lion', lives: 1 }, []],
      [{ kind: 'lion', lives: 10 }, ['lives:Max']]
    ])
  }
})

t.test('defaultMapping takes a missing or unknown tag', async (t) => {
  const Other = object({ note: string }, ['note'])
  const more = { mapping, defaultMapping: ref('Other').$ref }
  const listed = union({ const: 'cat' }, { const: 'dog' }, { defaultMapping: 'Other' })
  for (const schemas of [
    { ...union(string, string, more), Other },
    { ...listed, Pet: { ...listed.Pet, oneOf: [...listed.Pet.oneOf, ref('Other')] }, Other },
    { Pet: object({ kind: string }, [], by(more)), ...heirs, Other }
  ]) {
    const send = await bodyRoute(t, { $ref: 'Pet' }, { options: { schemas: openapi(schemas, '3.2.0'), strict: true } })
    await check(send, t, [
      ...PETS.slice(0, 4),
      [{ kind: 'cat', lives: 99, note: 'a' }, ['lives:Max']],
      [{ kind: 'fish', note: 'a' }, []],
      [{ note: 'a' }, []],
      [{ kind: 'fish' }, ['note:NotNull']]
    ])
  }
})

t.test('a subtype that no tag chooses gets a warning', async (t) => {
  const letters = { enum: ['C', 'D'] }
  for (const schemas of [union(letters, letters), { Pet: parent(letters), ...heirs }]) {
    const warnings = await warningsOf({ schemas: openapi(schemas) }, (app) =>
      app.post('/', { schema: { body: { $ref: 'Pet' } } }, ok)
    )
    t.match(warnings, [/NO_EFFECT.*no value of "kind" chooses Cat#\. Add that schema to/])
  }
})

t.test('a tag may be a number, or have a default', async (t) => {
  const numbered = { Pet: parent(integer, { mapping: { 1: 'Cat', 2: 'Dog' } }), ...heirs }
  for (const schemas of [numbered, union(integer, integer, { mapping: { 1: 'Cat', 2: 'Dog' } })]) {
    await check(await bodyRoute(t, { $ref: 'Pet' }, { options: { schemas: openapi(schemas), strict: true } }), t, [
      [{ kind: 1, lives: 3 }, []],
      [{ kind: 1, lives: 99 }, ['lives:Max']],
      [{ kind: 3 }, ['kind:Enum']]
    ])
  }
  const schemas = openapi({ Pet: object({ kind: { ...string, default: 'cat' } }, [], by({ mapping })), ...heirs })
  const send = await bodyRoute(t, { $ref: 'Pet' }, { options: { schemas } })
  t.strictSame((await send({ lives: 1 })).json().body, { lives: 1, kind: 'cat' })
  t.strictSame(faults(await send({ lives: 99 })), ['lives:Max'])
})

t.test('a subtype stands for its own subtypes', async (t) => {
  const schemas = openapi({ Pet: parent(string), ...heirs, Lion: { allOf: [ref('Cat'), object({ mane: integer })] } })
  for (const $ref of ['Pet', 'Cat']) {
    const options = { schemas, strict: true, defaults: { unknownProperties: 'stripAll' } }
    await check(await bodyRoute(t, { $ref }, { options }), t, [
      [{ kind: 'Lion', mane: 3, lives: 1 }, []],
      [{ kind: 'Lion', mane: 'x', lives: 10 }, ['lives:Max', 'mane:typeMismatch']],
      [{ kind: 'Cat', lives: 10 }, ['lives:Max']]
    ])
  }
})

t.test('a mapping that cannot work gets a warning, and its tags stand for the parent', async (t) => {
  for (const [Pet, kind, warning] of [
    [parent(string, { mapping: { cat: 'Cat', dog: 'Typo' } }), 'dog', /maps "dog" to a schema that does not exist/],
    [parent(integer), 1, /no value of "kind" chooses Cat/]
  ]) {
    const warnings = await warningsOf({ schemas: openapi({ Pet, ...heirs }) }, async (app) => {
      app.post('/', { schema: { body: { $ref: 'Pet' } } }, ok)
      t.equal((await app.inject({ method: 'POST', url: '/', body: { kind } })).statusCode, 200)
    })
    t.match(warnings, [warning])
  }
})

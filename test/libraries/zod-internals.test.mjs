import 'zod/compile'
import t from 'tap'
import { z } from 'zod'
import { createValidation, defineValidator } from 'fastify-spring-validation'

t.test('what the adapter reads of Zod is where it was', async (t) => {
  const Item = z.object({ id: z.int() })
  const Named = Item.meta({ id: 'Named' })
  t.equal(Named._zod.parent, Item)
  t.equal(z.lazy(() => Item)._zod.innerType, Item)
  t.equal(z.instanceof(File)._zod.bag.Class, File)
  t.ok(z.string().optional()._zod.optin)
  t.notOk(z.string()._zod.optin)
  t.strictSame(globalThis.__zod_globalRegistry.get(Named), { id: 'Named' })
  t.equal(globalThis.__zod_globalConfig, z.config())
  t.type(new Item._zod.constr(Item._zod.def)._zod.run.__originalRun, 'function')
})

t.test('validators run under zod/compile too', async (t) => {
  const Item = z.object({ id: z.int() })
  const validators = [defineValidator({ supports: Item, validate: (_, errors) => errors.reject('seen') })]
  const { validateValue } = await createValidation({ validators })
  const List = z.object({ items: z.array(z.union([z.string(), Item])) })
  for (const schema of [List, List, z.compile(List)])
    t.match((await validateValue(schema, { items: ['a', { id: 1 }] })).errors, [{ field: 'items[1]', code: 'seen' }])
})

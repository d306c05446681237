import t from 'tap'
import Type from 'typebox'
import { constraints, defineValidator, NotBlank } from 'fastify-spring-validation'
import { bodyRoute, faults, ok, startupError } from '../support/app.mjs'

t.test('schemas written with typebox 1.x', async (t) => {
  const Tag = Type.Object({ name: Type.String(constraints(NotBlank())) }, { $id: 'Tag' })
  const Tree = Type.Cyclic(
    { Tree: Type.Object({ tag: Tag, children: Type.Optional(Type.Array(Type.Ref('Tree'))) }) },
    'Tree'
  )
  const schema = Type.Object({
    tree: Tree,
    pair: Type.Tuple([Type.Integer(), Type.String()]),
    size: Type.Enum(['S', 'M']),
    byName: Type.Record(Type.String(), Tag)
  })
  const validators = [
    defineValidator({
      supports: Tag,
      validate: ({ name }, errors) => name === 'x' && errors.rejectValue('name', 'taken')
    })
  ]
  const send = await bodyRoute(t, schema, { options: { validators } })
  const body = {
    tree: { tag: { name: 'a' }, children: [{ tag: { name: ' ' } }] },
    pair: [1, 2],
    size: 'L',
    byName: { k: { name: 'x' } }
  }
  t.strictSame(faults(await send(body)), [
    'tree.children[0].tag.name:NotBlank',
    'pair[1]:typeMismatch',
    'size:Enum',
    'byName[k].name:taken'
  ])
  const refined = Type.Refine(Type.String(), () => false)
  t.match(await startupError({}, (app) => app.post('/', { schema: { body: refined } }, ok)), {
    message: /Type\.Refine/
  })
})

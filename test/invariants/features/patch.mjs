import { Patch } from 'fastify-spring-validation'
import { constrained, integer, object } from '../../support/app.mjs'

const Task = object(
  { title: constrained('string', 'NotBlank'), rank: { ...integer, default: 1 }, due: { type: ['integer', 'null'] } },
  ['title'],
  { $id: 'Task' }
)

export const fields = [
  {
    name: 'change',
    sources: ['json'],
    schema: Patch(Task),
    good: [{}, { title: 'a' }, { due: null }],
    bad: [{ title: '' }, { title: null }, { rank: 'x' }],
    expect: ({ sent, got, status }) => status !== 200 || JSON.stringify(got) === JSON.stringify(sent)
  }
]

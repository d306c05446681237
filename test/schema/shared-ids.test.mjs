import t from 'tap'
import { bodyRoute, faults, object, string } from '../support/app.mjs'

t.test('one $id used twice, and an example, start', async (t) => {
  const A = object({ zip: { ...string, example: '10115' } }, ['zip'], { $id: 'A' })
  t.strictSame(faults(await (await bodyRoute(t, object({ home: A, work: A })))({ home: {}, work: {} })), [
    'home.zip:NotNull',
    'work.zip:NotNull'
  ])
})

import { integer, list, object, string } from '../../support/app.mjs'

// The values are the texts that a style reads, so a JSON body cannot have these fields.
const sources = ['form', 'multipart', 'query']
const gives =
  (values) =>
  ({ sent, got, status }) =>
    status !== 200 || JSON.stringify(got) === JSON.stringify(values[sent])

export const fields = [
  {
    name: 'words',
    sources: [...sources, 'headers', 'cookies', 'params'],
    text: true,
    schema: list(string, { explode: false, maxItems: 2 }),
    good: ['a', 'a,b'],
    bad: ['a,b,c'],
    expect: gives({ a: ['a'], 'a,b': ['a', 'b'] })
  },
  {
    name: 'codes',
    sources,
    text: true,
    schema: list(integer, { style: 'pipeDelimited' }),
    good: ['1|2'],
    bad: ['1|x'],
    expect: gives({ '1|2': [1, 2] })
  },
  {
    name: 'holder',
    sources: [...sources, 'headers'],
    text: true,
    schema: object({ n: integer, pin: { ...string, writeOnly: true } }, ['n'], { explode: false }),
    good: ['n,1'],
    bad: ['n,x,pin,SECRET', 'pin,SECRET,n', 'pin,SECRET']
  }
]

// Start-up of 500 routes that share 20 schemas, from loading the modules to ready(), each run in a new process.
import { execFileSync } from 'node:child_process'
import { median } from './client.mjs'
import { headers, order } from './workloads.mjs'

const PAIRS = 15
const STYLES = {
  'by $ref': (schema) => ({ $ref: schema.$id }),
  'as shared objects': (schema) => schema
}

const [contender, style] = process.argv.slice(2)
if (contender !== undefined) {
  const start = performance.now()
  const app = (await import('fastify')).default()
  if (contender === 'ours') await app.register((await import('fastify-spring-validation')).default)
  const schemas = Array.from({ length: 20 }, (_, index) => {
    const { properties, ...rest } = structuredClone(order)
    return {
      ...rest,
      $id: `Order${index}`,
      properties: { ...properties, [`own${index}`]: { type: 'integer', minimum: index } }
    }
  })
  if (style === 'by $ref') for (const schema of schemas) app.addSchema(schema)
  for (let index = 0; index < 500; index++) {
    app.post(`/route${index}`, { schema: { headers, body: STYLES[style](schemas[index % 20]) } }, () => 'ok')
  }
  await app.ready()
  console.log(performance.now() - start)
} else {
  for (const name of Object.keys(STYLES)) {
    const time = (who) => Number(execFileSync(process.execPath, [import.meta.filename, who, name]))
    const pairs = Array.from({ length: PAIRS }, () => [time('fastify'), time('ours')])
    const ratio = median(pairs.map(([theirs, ours]) => ours / theirs))
    console.log(
      `Start-up, schemas ${name}: ${ratio.toFixed(2)} of Fastify's ${median(pairs.map(([theirs]) => theirs)).toFixed(0)} ms`
    )
  }
}

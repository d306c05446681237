import { buildExamples } from './app.mjs'

const app = await buildExamples()
console.log(`Open ${await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })}`)

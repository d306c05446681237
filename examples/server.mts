import { buildExamples } from './app.mjs'

const app = await buildExamples()
const url = await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
const json = "-H 'Content-Type: application/json'"

console.log(`The examples are at ${url}, and Swagger UI at ${url}/docs. Try:

curl ${url}/user/test ${json} -H 'Accept-Language: pt-BR' -d '{"field1":"","field2":"aaaa","field3":"2018-04-15T15:10:24"}'
curl ${url}/devices ${json} -H 'X-Device-Id: d-9' -H 'X-App-Version: 2' -d '{}'
curl ${url}/addresses/customers ${json} -d '{"name":"Ada","home":{"street":" ","zip":"123","country":"DE"}}'
curl ${url}/articles ${json} -d '{"id":7}'
curl ${url}/accounts ${json} -d '{"email":"ada@example.com","password":"short","passwordAgain":"other"}'
`)

import { inspect } from 'node:util'
import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import Fastify from 'fastify'
import t from 'tap'
import { encode, PRESET_RULES, scenarios, serve } from './scenarios.mjs'

// docs/architecture.md lists the invariants. SEED and RUNS choose other and more scenarios.

const settings = { seed: Number(process.env.SEED ?? 20261220), numRuns: 6 * Number(process.env.RUNS ?? 40) }

const INVARIANTS = {
  verdict: 'good values are accepted, and bad ones refused',
  looks: 'no value passes by its looks',
  validators: 'a validator runs on every value of its schema, and gets what its type says',
  rules: 'a rule key is honored, or start-up warns',
  fastPath: 'a fast path changes nothing',
  secrets: 'a secret appears in no reply and no log',
  crashes: "no request causes a 500 or an unhandled rejection, and the app's code runs once",
  thrown: 'what the app throws gets the status that it gets without the plugin'
}
const broken = Object.fromEntries(Object.keys(INVARIANTS).map((name) => [name, []]))
const tried = Object.fromEntries(Object.keys(INVARIANTS).map((name) => [name, 0]))
process.on('unhandledRejection', (error) => broken.crashes.push(String(error)))

const THROWN = [{ statusCode: 401 }, 'a text', runInNewContext("Object.assign(new Error('x'), { status: 409 })")]
const plain = Fastify().get('/:index', async ({ params }) => Promise.reject(THROWN[params.index]))
const plainStatuses = await Promise.all(THROWN.map(async (_, index) => (await plain.inject(`/${index}`)).statusCode))

const EXTRAS = {
  undeclared: { extra: 'x' },
  lookAlike: { extra: 'x', type: 'field', fieldname: '', fields: {} },
  harmless: { extra: 'x', typeQ: 'field', fieldnameQ: '', fieldsQ: {} }
}
const show = (value) => inspect(value, { depth: 6, breakLength: Infinity })
const isPart = (value) => typeof value?.toBuffer === 'function'

async function tryScenario(scenario, number) {
  const { source, language, fields, preset, format, validator, isClosed, wording, acceptLanguage } = scenario
  const { app, seen } = await serve(scenario)
  const rule = { ...PRESET_RULES[preset], ...scenario.rule }

  async function send(url, object, extra) {
    Object.assign(seen, { targets: [], value: undefined }).log.length = 0
    const { path = '', ...request } = await encode(source, object, extra)
    if (acceptLanguage) request.headers = { ...request.headers, 'accept-language': acceptLanguage }
    const { statusCode: status, body } = await app.inject({ method: 'POST', url: url + path, ...request })
    const value = seen.value && Object.entries(seen.value).map(([key, one]) => [key, isPart(one) ? 'a file' : one])
    const outcome = show([status, value, body.replaceAll(url, '')])
    return { status, body, outcome, value: seen.value, targets: seen.targets, log: seen.log.join() }
  }

  for (const request of scenario.requests) {
    const { values } = request
    const extra = source === 'params' ? undefined : request.extra
    const declared = Object.fromEntries(fields.map(({ name }, index) => [name, values[index].value]))
    const object = { ...declared, ...EXTRAS[extra] }
    const isGarbled = extra === 'jsonAsForm' && (source === 'form' || source === 'query')
    const fast = await send('/fast', object, extra)
    const { status, body, targets } = fast
    const expect = (name, holds, detail = fast.outcome) => {
      tried[name]++
      const setup = { source, language: language.name, preset, format, rule: scenario.rule, isClosed, validator, extra }
      if (!holds) broken[name].push(`${show(setup)} and ${show(declared)} gave ${detail}`)
    }

    const isKnown = (index) =>
      !isGarbled && (source === 'json' || fields[index].text || values[index].value === undefined)
    const isGood = values.every(({ kind }, index) => kind === 'good' && isKnown(index)) && !EXTRAS[extra]
    const watched =
      validator === 'none'
        ? 0
        : fields.reduce((sum, field, index) => sum + (values[index].value === undefined ? 0 : (field.watched ?? 0)), 0)
    const isEmptyForm = Object.values(object).every((value) => value === undefined) && source !== 'json'
    if (values.some(({ kind }, index) => kind === 'bad' && isKnown(index))) expect('verdict', status === 400)
    else if (isGood && !isEmptyForm && !(watched > 0 && validator === 'refuses')) expect('verdict', status === 200)

    const isWarned = seen.warnings.length > 0
    if (isGood && watched > 0 && !isWarned) {
      expect('validators', targets.length >= watched && (validator !== 'refuses' || status === 400))
      expect('crashes', targets.length <= watched)
    }
    if (targets.length > 0)
      expect(
        'validators',
        targets.every((one) => Number.isInteger(one.id)),
        show(targets)
      )
    for (const [index, { name, expect: isHonored }] of fields.entries()) {
      if (isHonored && isKnown(index) && !isWarned)
        expect(
          'rules',
          isHonored({
            rule,
            source,
            status,
            body,
            wording,
            acceptLanguage,
            sent: declared[name],
            got: fast.value?.[name]
          })
        )
    }
    if (status === 200 && EXTRAS[extra] && rule.unknownProperties === 'stripAll' && !isWarned)
      expect('rules', !('extra' in fast.value))
    if (show(declared).includes('SECRET')) expect('secrets', !(body + fast.log).includes('SECRET'), body + fast.log)
    expect('crashes', status < 500)

    const full = await send('/full', object, extra)
    expect('fastPath', full.outcome === fast.outcome, `${fast.outcome}, and in full ${full.outcome}`)
    if (extra === 'lookAlike') {
      const { outcome } = await send('/fast', { ...declared, ...EXTRAS.harmless })
      expect('looks', outcome.replace(/(type|fieldname|fields)Q/g, '$1') === fast.outcome)
    }
    if (status === 200) {
      seen.thrown = THROWN[number % THROWN.length]
      const thrown = await send('/fast', object, extra)
      seen.thrown = undefined
      expect('thrown', thrown.status === plainStatuses[number % THROWN.length], thrown.outcome)
    }
  }
  await app.close()
}

for (const [number, scenario] of fc.sample(scenarios, settings).entries()) await tryScenario(scenario, number)

for (const [name, title] of Object.entries(INVARIANTS)) {
  const shortest = [...new Set(broken[name])].sort((one, other) => one.length - other.length).slice(0, 4)
  t.equal(broken[name].length, 0, title, { examples: shortest.map((text) => text.slice(0, 1200)) })
  t.ok(tried[name] > 10, `tried ${tried[name]} times`)
}

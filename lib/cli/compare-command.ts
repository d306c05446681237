import { InputError } from './classfile/input-error.js'
import { type Command, EXIT, PROGRAM, readArguments } from './command.js'
import { Client } from './compare/client.js'
import { compareReplies, type Comparison, type Pair } from './compare/differences.js'
import { type Exchange, isRead, type Probe, type Reply } from './compare/exchange.js'
import { OwnHeaders } from './compare/own-headers.js'
import { probesOf } from './compare/probes.js'
import { expectWritable, loadRecording, saveRecording } from './compare/recording.js'
import { reportLines } from './compare/report.js'
import { readService } from './model/read-service.js'
import { count, print, printable, quote, showProgress } from './terminal.js'

const help = `Usage: ${PROGRAM} compare <jar> --old <url> --new <url> [options]
       ${PROGRAM} compare <jar> --old <url> --save <file> [options]
       ${PROGRAM} compare --old <file> --new <url> [options]

Makes valid and invalid requests from a Spring Boot jar, sends each to the old
and the new service, and lists the differences. Timestamps and the order of
errors do not count, and a 501 counts as accepted.

Options:
  --old <url|file>         the Spring service, or a file from --save
  --new <url>              the Fastify service. Leave the context path out of both
  --writes                 also send POST, PUT, PATCH and DELETE. They change and
                           delete data, so use a database that you can throw away
  --header 'Name: value'   add a header. Its value is never printed or saved *
  --value name=text        the valid value of each parameter or field of that name *
  --only <text>            only routes that contain the text, such as 'GET /pets' *
  --skip <text>            leave out routes that contain the text *
  --ignore <key>           do not compare this JSON key, such as traceId *
  --save <file>            record the requests and the old service's replies
  --force                  let --save overwrite its file
  --timeout <seconds>      the time limit for one reply (default: 10)
  --all                    show every difference, not one for each cause
  -h, --help               show this text
                           * can be repeated

Exit code: 0, 1 for differences, or 2 for a wrong call, file or address.`

const [text, list, flag] = [{ type: 'string' }, { type: 'string', multiple: true }, { type: 'boolean' }] as const
const OPTIONS = {
  old: text,
  new: text,
  writes: flag,
  header: list,
  value: list,
  only: list,
  skip: list,
  ignore: list,
  save: text,
  force: flag,
  timeout: text,
  all: flag
}

/** A probe, with the old service's reply if that is recorded. */
interface Step {
  readonly probe: Probe
  readonly reply?: Reply
}

function readValues(entries: readonly string[]): Map<string, string> {
  return new Map(
    entries.map((entry) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(entry) ?? []
      if (name === undefined || value === undefined) throw new InputError('--value must be name=text, such as id=42.')
      return [name, value]
    })
  )
}

function select(steps: readonly Step[], only: readonly string[], skip: readonly string[]): Step[] {
  // A misspelled --skip would send the very requests that it should hold back.
  const unused = [...only, ...skip].find((part) => !steps.some(({ probe }) => probe.route.includes(part)))
  if (unused !== undefined) throw new InputError(`No route contains "${unused}". One is "${steps[0]?.probe.route}".`)
  return steps.filter(({ probe }) => {
    const isIn = (part: string): boolean => probe.route.includes(part)
    return (only.length === 0 || only.some(isIn)) && !skip.some(isIn)
  })
}

function routesOf(steps: readonly Step[]): Set<string> {
  return new Set(steps.map(({ probe }) => probe.route))
}

function nextStep({ causes, notPorted }: Comparison, isSaved: boolean): string {
  if (causes.length > 0) return 'Next: fix the first cause, and compare again. --all shows every difference.'
  if (notPorted > 0) return 'Next: port the handlers that answer 501, and compare again.'
  if (isSaved) return 'Next: run the comparison in your CI, with the recording as --old.'
  return 'Next: record the old service with --save, to keep this check after it is gone.'
}

async function run(args: string[]): Promise<number> {
  const { file, values } = readArguments(args, OPTIONS)
  const { header = [], only = [], skip = [], ignore = [], writes = false, all = false, save } = values
  const own = new OwnHeaders(header)
  const ownHeaders = [...own.values.keys()]
  const seconds = Number(values.timeout ?? 10)
  if (!(seconds >= 0.001 && seconds <= 3600)) throw new InputError('--timeout must be a number of seconds, up to 3600.')
  if (values.old === undefined || (values.new ?? save) === undefined)
    throw new InputError('Give --old, and --new or --save. See --help.')
  const old = /^https?:/i.test(values.old) ? new Client('--old', values.old, own, seconds) : undefined
  const next = values.new === undefined ? undefined : new Client('--new', values.new, own, seconds)
  const recorded = old ? undefined : loadRecording(values.old)
  if (old && file === undefined) throw new InputError('Give the jar of the old service. See --help.')
  if (recorded && (save ?? values.value)) throw new InputError('--save and --value need an address as --old.')
  if (save !== undefined) expectWritable(save, values.force ?? false)

  const options = { values: readValues(values.value ?? []), ownHeaders: new Set(ownHeaders) }
  const made = file === undefined ? [] : probesOf(readService(file, showProgress), options).map((probe) => ({ probe }))
  const selected = select(recorded ?? made, only, skip)
  const steps = selected.filter(({ probe }) => writes || isRead(probe.request))
  if (steps.length === 0)
    throw new InputError(`There is no request to send.${selected.length > 0 ? ' These routes need --writes.' : ''}`)
  const notes: string[] = []
  const heldBack = routesOf(selected).size - routesOf(steps).size
  if (heldBack > 0) notes.push(`Not sent: ${count(heldBack, 'route')} that can change data. Add --writes to send them.`)
  const known = routesOf(recorded ?? made)
  const missing = [...routesOf(made)].filter((route) => !known.has(route))
  if (missing.length > 0) notes.push(`Not in the recording: ${count(missing.length, 'route')} of the jar.`)

  await old?.expectRunning()
  await next?.expectRunning()
  const exchanges: Exchange[] = []
  const pairs: Pair[] = []
  for (const [index, { probe, reply: saved }] of steps.entries()) {
    showProgress(`Request ${index + 1} of ${steps.length}: ${probe.route}`)
    const reply = saved ?? (await old!.send(probe.request))
    exchanges.push({ probe, reply })
    if (next) pairs.push({ probe, old: reply, new: await next.send(probe.request) })
  }
  if (save !== undefined) {
    saveRecording(save, exchanges)
    notes.push(`Saved ${count(exchanges.length, 'request')} to ${save}. It holds the old service's data.`)
  }
  if (next === undefined) {
    const replay = `npx ${PROGRAM} compare --old ${quote(save!)} --new http://127.0.0.1:3000${writes ? ' --writes' : ''}`
    print([...notes, `Next: ${replay}`].map(printable))
    return EXIT.ok
  }
  const comparison = compareReplies(pairs, new Set(ignore))
  const report = reportLines(comparison, { address: next.address, ownHeaders, all })
  print([...report, ...notes.map(printable), nextStep(comparison, (save ?? recorded) !== undefined)])
  return comparison.causes.length > 0 ? EXIT.differences : EXIT.ok
}

export const compareCommand: Command = { help, run }

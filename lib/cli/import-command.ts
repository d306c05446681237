import { join } from 'node:path'
import { InputError } from './classfile/input-error.js'
import { type Command, EXIT, PROGRAM, readArguments } from './command.js'
import { importService } from './import/import-service.js'
import { readService } from './model/read-service.js'
import { bold, count, print, printable, quote, showProgress } from './terminal.js'

const help = `Usage: ${PROGRAM} import <jar> --out <folder> [--force]

Writes a Fastify app with the routes, beans, constraints and messages of a Spring
Boot service. <jar> can also be a war or a folder of classes. Nothing in it is
run, and Java is not needed.

Options:
  --out <folder>   where to write the app
  --force          overwrite files that exist
  -h, --help       show this text

Exit code: 0, or 2 for a wrong call or file.`

async function run(args: string[]): Promise<number> {
  const { file, values } = readArguments(args, { out: { type: 'string' }, force: { type: 'boolean' } })
  const { out, force = false } = values
  if (file === undefined || out === undefined)
    throw new InputError(`Give a jar and a folder: ${PROGRAM} import service.jar --out api`)
  const service = readService(file, showProgress)
  showProgress(`Writing ${out}`)
  const { files, routes, schemas, constraints, todos, packages } = await importService(service, { out, force })
  const found = `${count(routes, 'route')}, ${count(schemas, 'schema')} and ${count(constraints, 'constraint')}`
  print([
    bold(printable(`Imported ${found} from ${service.name}.`)),
    printable(`Wrote ${count(files.length, 'file')} to ${out}. Each handler answers 501 until you port it.`),
    '',
    'Next:',
    `  1. npm install ${packages.join(' ')}`,
    printable(`  2. Read ${join(out, 'TODO.md')}, which lists ${count(todos, 'thing')} to port by hand.`),
    printable(`  3. npx tsx ${quote(join(out, 'server.mts'))}`),
    printable(`  4. npx ${PROGRAM} compare ${quote(file)} --old http://127.0.0.1:8080 --new http://127.0.0.1:3000`)
  ])
  return EXIT.ok
}

export const importCommand: Command = { help, run }

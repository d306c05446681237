#!/usr/bin/env node
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { InputError } from './classfile/input-error.js'
import { EXIT, PROGRAM } from './command.js'
import { compareCommand } from './compare-command.js'
import { importCommand } from './import-command.js'
import { print, printable, showProgress } from './terminal.js'

const COMMANDS = new Map([
  ['import', importCommand],
  ['compare', compareCommand]
])

const HELP = `Usage: ${PROGRAM} <command> [options]

Moves a Spring Boot service to Fastify.

Commands:
  import    write a Fastify app from the service's jar
  compare   send the same requests to both services, and list the differences

Options:
  -h, --help   show this text, or that of a command
  --version    show the version`

function version(): string {
  return (JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as { version: string }).version
}

async function main(args: string[]): Promise<number> {
  const [name = '', ...rest] = args
  const command = COMMANDS.get(name)
  if (args.includes('--help') || args.includes('-h')) print([command?.help ?? HELP])
  else if (name === '--version') print([version()])
  else if (command !== undefined) return command.run(rest)
  else throw new InputError(`Start with a command: import or compare. See ${PROGRAM} --help.`)
  return EXIT.ok
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

main(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    showProgress('')
    console.error(error instanceof InputError ? printable(error.message) : error)
    // Node's own code for a crash is 1, which would look like differences.
    process.exitCode = EXIT.wrongCall
  }
)

import type { Service } from '../model/types.js'
import { writeApp, writeServer, writeSupport } from './app.js'
import { Output } from './output.js'
import { PRETTIER_OPTIONS } from './print.js'
import { RouteWriter } from './routes.js'
import { writeBeans, writeEnums } from './schemas.js'
import { ValidatorStubs, writeConstraintStubs } from './stubs.js'
import { writeTodoList } from './todo-list.js'
import { writeFiles } from './write-files.js'

export interface ImportSummary {
  /** Relative to the folder. */
  readonly files: readonly string[]
  readonly routes: number
  readonly schemas: number
  readonly constraints: number
  readonly todos: number
  /** The npm packages that the files import. */
  readonly packages: readonly string[]
}

function writeModules(service: Service): Output {
  const output = new Output(service)
  writeBeans(output)
  const validators = new ValidatorStubs(output)
  const routes = new RouteWriter(output, validators)
  writeEnums(output)
  writeConstraintStubs(output)
  writeApp(output, routes, validators.registered)
  writeServer(output)
  writeSupport(output)
  return output
}

function packagesOf({ modules }: Output): string[] {
  const sources = [...modules.values()].flatMap(({ imports }) => [...imports.keys()])
  const packages = sources
    .filter((from) => !/^node:|\.mts$/.test(from))
    .map((from) => /^(?:@[^/]+\/)?[^/]+/.exec(from)![0])
  return [...new Set(packages)].sort()
}

/** Writes a service as a Fastify app. Throws an `InputError` if that would overwrite a file, or cannot be done. */
export async function importService(
  service: Service,
  { out, force }: { out: string; force: boolean }
): Promise<ImportSummary> {
  const output = writeModules(service)
  const todoList = writeTodoList(service.name, output.todos.list())
  const entries: [path: string, text: string][] = [
    ...[...output.modules].map(([path, module]): [string, string] => [path, module.toString()]),
    ...service.bundles.map(({ name, text }): [string, string] => [`messages/${name}`, text]),
    ['TODO.md', todoList.text],
    ['.prettierrc.json', `${JSON.stringify(PRETTIER_OPTIONS, null, 2)}\n`]
  ]
  // app.mts comes first, so that a refusal names a file that the user knows.
  const files = new Map(
    entries.sort(([a], [b]) => Number(a !== 'app.mts') - Number(b !== 'app.mts') || (a < b ? -1 : 1))
  )
  await writeFiles(out, files, force)
  return {
    files: [...files.keys()],
    routes: service.controllers.reduce((sum, { routes }) => sum + routes.length, 0),
    schemas: service.beans.length + output.enums.size,
    constraints: output.constraintCount,
    todos: todoList.count,
    packages: packagesOf(output)
  }
}

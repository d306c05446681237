import { basename, resolve } from 'node:path'
import { ClassPath } from '../classfile/class-path.js'
import { withEntries } from '../classfile/files.js'
import { InputError } from '../classfile/input-error.js'
import { find, inheritedAnnotations, WEB } from './annotations.js'
import { checkMessages, readBundles } from './bundles.js'
import { Classes } from './classes.js'
import { type Components, findComponents } from './components.js'
import { Configuration } from './configuration.js'
import type { Context } from './context.js'
import { ControllerReader } from './controllers.js'
import { GroupReader } from './groups.js'
import { reportLaterChecks } from './later-checks.js'
import { reportOwnCode, STANDARD_ADVICE } from './own-code.js'
import { bootVersion, readBindingSettings, readSettings, type Version } from './settings.js'
import { Todos } from './todos.js'
import type { Service } from './types.js'
import { settleBeans, valuesIn } from './usage.js'
import { ValueReader } from './values.js'

/** A folder of classes does not say which Spring Boot it is for. Only `javax` tells Spring Boot 2 from the later ones. */
function assumedVersion({ files }: Components, todos: Todos): Version {
  const members = files.flatMap(({ fields, methods }) => [
    ...fields,
    ...methods,
    ...methods.flatMap((one) => one.parameters)
  ])
  const isOld = members.some(({ annotations }) => find(annotations, /^javax\.validation\./))
  const version = isOld ? { major: 2, minor: 7 } : { major: 3, minor: 5 }
  const text = `The version was not found, so the rules of ${version.major}.${version.minor} were used. Import the whole jar to be sure.`
  todos.add('setting', { javaName: 'Spring Boot' }, text)
  return version
}

function createContext(classPath: ClassPath): Context {
  const todos = new Todos()
  const classes = new Classes(classPath)
  const components = findComponents(classPath, classes)
  const configuration = new Configuration(classPath, todos)
  // A project's folder has them further down, and those of its tests beside them.
  const misplaced = [...classPath.resources.keys()].find((path) => /\/application\.(?:properties|ya?ml)$/.test(path))
  if (misplaced !== undefined && configuration.isEmpty && classPath.libraries.length === 0) {
    const text = 'It is not at the top of the class path, so no settings were copied. Import the jar that you deploy.'
    todos.add('setting', { javaName: misplaced }, text)
  }
  const boot = bootVersion(classPath) ?? assumedVersion(components, todos)
  const settings = readBindingSettings(configuration, boot, classPath)
  if (!settings.hasValidator) {
    const text = 'The jar has no Bean Validation provider, so Spring checks no constraint. The routes do not either.'
    todos.add('setting', { javaName: 'Spring Boot' }, text)
  }
  return { boot, classes, components, configuration, settings, groups: new GroupReader(classes), todos }
}

/** Since Spring Boot 3, advice that extends `ResponseEntityExceptionHandler` answers with problem details. */
function hasStandardAdvice({ boot, classes, components }: Context): boolean {
  const isAdvice = (name: string): boolean =>
    find(inheritedAnnotations(name, classes), `${WEB}ControllerAdvice`) !== undefined
  return (
    boot.major >= 3 && components.files.some(({ name }) => classes.ancestor(name, STANDARD_ADVICE) && isAdvice(name))
  )
}

function readFrom(classPath: ClassPath, path: string, onProgress: (step: string) => void): Service {
  onProgress('Finding the controllers')
  const context = createContext(classPath)
  const { boot, components, configuration, todos } = context
  const values = new ValueReader(context)
  const reader = new ControllerReader(context, values)
  const controllers = components.files.flatMap((file) => reader.read(file) ?? [])
  if (controllers.length === 0) {
    throw new InputError(
      `${path} has no Spring controllers. Give the jar or war that you deploy, or its folder of classes`
    )
  }
  onProgress('Reading the beans')
  values.beans.finish()
  const beans = settleBeans(controllers, todos)
  const parameters = controllers.flatMap(({ routes }) => routes.flatMap((route) => route.parameters))
  const constraints = [...parameters, ...beans.flatMap(({ properties }) => properties)]
    .flatMap(({ value }) => valuesIn(value))
    .flatMap((value) => value.constraints)

  const { bundles, basenames } = readBundles(classPath, context)
  const messages = new Set(constraints.flatMap(({ message, custom }) => message ?? custom?.message ?? []))
  const warnings = checkMessages(bundles, messages, context)
  const settings = readSettings(configuration, boot)
  reportOwnCode(classPath, context)
  reportLaterChecks(context, values.constraints)
  const problemDetails = settings.problemDetails || hasStandardAdvice(context)
  if (problemDetails && boot.major >= 4) {
    const text =
      'Its problem details have no `type`, and ours have `about:blank`. To hide that from `compare`, pass `--ignore type`.'
    todos.add('advice', { javaName: 'Spring Boot' }, text)
  }
  const title = configuration.get('spring.application.name') ?? classPath.manifestValue('Implementation-Title')
  return {
    name: title ?? basename(resolve(path)).replace(/\.[jw]ar$/i, ''),
    boot: boot.major,
    settings: {
      ...settings,
      basenames,
      failsOnNullForPrimitives: context.settings.failsOnNullForPrimitives,
      problemDetails
    },
    ...{ controllers, beans, bundles, warnings },
    groups: context.groups.all,
    todos: todos.list()
  }
}

/** Reads a Spring Boot jar, a war or a folder of classes. Throws an `InputError` for one that it cannot use. */
export function readService(path: string, onProgress: (step: string) => void = () => {}): Service {
  onProgress('Listing the files')
  return withEntries(path, (entries, isFolder) => readFrom(new ClassPath(entries, isFolder), path, onProgress))
}

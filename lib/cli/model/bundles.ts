import { MisspelledKeys } from '../../messages/misspelled-keys.js'
import { problemOfTemplate, type Template } from '../../messages/template.js'
import type { ClassPath } from '../classfile/class-path.js'
import { CONTEXT, find } from './annotations.js'
import { decodeProperties, parseProperties } from './configuration.js'
import type { Context } from './context.js'
import { code } from './todos.js'
import type { Bundle } from './types.js'

const VALIDATION = 'ValidationMessages'
const LOCALE = /^(?:_[a-z]{2,3}(?:_[A-Za-z\d]{2,8}){0,3})?\.properties$/
/** A basename could name the settings, whose passwords must not be copied. */
const SETTINGS = /^(?:application|bootstrap)(?:$|-)/
const BAD_ESCAPE = /(?<!\\)((?:\\\\)*)\\u(?![\da-f]{4})/gi

/** The texts in a `@Bean` method that makes a `MessageSource`. Its basenames are among them. */
function textsInMessageSources({ components }: Context): string[] {
  return components.files
    .flatMap(({ methods }) => methods)
    .filter(({ annotations, type }) => type.name.endsWith('MessageSource') && find(annotations, `${CONTEXT}Bean`))
    .flatMap((method) => method.instructions())
    .flatMap((one) => (one.op === 'constant' && typeof one.value === 'string' ? one.value : []))
}

function decode(bytes: Buffer, encoding: string | undefined): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true })
  } catch {
    return decodeProperties(bytes)
  }
}

/** The service's message bundles, and the names of those that its message source reads. */
export function readBundles(classPath: ClassPath, context: Context): { bundles: Bundle[]; basenames: string[] } {
  const { configuration } = context
  const configured = configuration.list('spring.messages.basename')
  const paths = [...textsInMessageSources(context), ...(configured.length > 0 ? configured : ['messages']), VALIDATION]
  const files = [...classPath.resources.keys()].filter((path) => path.endsWith('.properties'))
  const byBasename = new Map<string, Bundle[]>()
  for (const path of new Set(paths.map((one) => one.replace(/^classpath\*?:\/?/, '').replaceAll('.', '/')))) {
    const last = path.slice(path.lastIndexOf('/') + 1)
    if (SETTINGS.test(last) || last === '') continue
    const found = files.filter((file) => file.startsWith(path) && LOCALE.test(file.slice(path.length))).sort()
    // The name becomes a file's name, so only plain characters are kept.
    let basename = last.replace(/[^\w-]/g, '-').slice(0, 100)
    while (byBasename.has(basename)) basename += '2'
    const encoding = path === VALIDATION ? undefined : configuration.get('spring.messages.encoding')
    const bundles = found.map((file) => ({
      name: basename + file.slice(path.length),
      // Java would refuse the whole file for a broken escape, and so would the plugin.
      text: decode(classPath.resources.get(file)!.read(), encoding).replace(BAD_ESCAPE, '$1\\\\u')
    }))
    if (bundles.length > 0) byBasename.set(basename, bundles)
  }
  return {
    bundles: [...byBasename.values()].flat(),
    basenames: [...byBasename.keys()].filter((name) => name !== VALIDATION)
  }
}

/** Lists what the plugin would warn of in these bundles and messages, and gives the codes of those warnings. */
export function checkMessages(bundles: readonly Bundle[], messages: ReadonlySet<string>, { todos }: Context): string[] {
  const warnings = new Set<string>()
  const warn = (warning: string, javaName: string, member: string, problem: string): void => {
    warnings.add(warning)
    const text = `The plugin says ${code(problem)}. Correct it, and remove ${code(warning)} from \`quiet\` in \`app.mts\`.`
    todos.add('setting', { javaName, member }, text)
  }
  const templates = new Map<string, Map<string, Template>>()
  for (const { name, text } of bundles) {
    const syntax = name.startsWith(VALIDATION) ? 'plain' : 'properties'
    templates.set(name, new Map(parseProperties(text).map(([key, message]) => [key, { text: message, syntax }])))
    for (const [key, template] of templates.get(name)!) {
      const problem = problemOfTemplate(template.text)
      if (problem !== undefined) warn('FST_SPRING_WARN_MESSAGE', name, key, problem)
    }
  }
  const keys = new MisspelledKeys(templates, [])
  for (const message of messages) {
    keys.noteUses(message)
    const problem = problemOfTemplate(message)
    if (problem !== undefined) warn('FST_SPRING_WARN_MESSAGE', 'messages', message, problem)
  }
  keys.report((warning, where, problem) => warn(warning, 'messages', where, problem))
  return [...warnings].sort()
}

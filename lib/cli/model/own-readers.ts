import type { Annotation } from '../classfile/annotations.js'
import type { ClassFile } from '../classfile/class-file.js'
import { find, inheritedAnnotations, textOf } from './annotations.js'
import { OBJECT } from './classes.js'
import type { Context } from './context.js'
import { databind } from './jackson-layout.js'
import type { Bean } from './types.js'

export const DESERIALIZER =
  /^(?:com\.fasterxml|tools)\.jackson\.databind\..*Deserializer$|\.boot\.jackson2?\.\w+Deserializer$/
export const CONVERTER =
  /^org\.springframework\.(?:core\.convert\.converter\.Converter(?:Factory)?|format\.(?:Formatter|Parser))$/

/** Finds the service's own code that reads a type, in place of Jackson or Spring. */
export class OwnReaders {
  private readonly registered = { json: new Map<string, string>(), form: new Map<string, string>() }
  /** A `ConverterFactory` also reads the subtypes of its type. */
  private readonly factories = new Map<string, string>()

  constructor(private readonly context: Context) {
    for (const file of context.components.files) this.register(file)
  }

  /** The class that a property's `@JsonDeserialize` names for the property (depth 0) or for its items. */
  named(annotation: Annotation | undefined, depth: number): string | undefined {
    const keys = depth === 0 ? ['using', 'converter'] : ['contentUsing', 'contentConverter', 'keyUsing']
    const name = textOf(annotation, ...keys)
    // Jackson's own deserializers, as for a `LocalDate`, are only named to have them at all.
    return name === undefined || this.context.classes.isFramework(name) ? undefined : name
  }

  of(name: string, binding: Bean['binding']): string | undefined {
    const { classes } = this.context
    if (binding === 'form') {
      const byFactory = classes.hierarchy(name).map(({ type }) => this.factories.get(type.name))
      return this.registered.form.get(name) ?? byFactory.find(Boolean)
    }
    const annotation = find(inheritedAnnotations(name, classes), databind('JsonDeserialize', this.context))
    return this.named(annotation, 0) ?? this.registered.json.get(name)
  }

  /** One for a JDK type, such as `String`, would turn every such field into a stub. TODO.md lists it instead. */
  private register({ name, annotations }: ClassFile): void {
    const { classes } = this.context
    const converter = classes.ancestor(name, CONVERTER)
    const isFromText = converter?.args.length === 1 || converter?.args[0]?.name === 'java.lang.String'
    const isComponent = find(annotations, /\.boot\.jackson2?\.J(?:son|ackson)Component$/) !== undefined
    const targets = {
      form: isFromText ? converter?.args.at(-1) : undefined,
      json: isComponent ? classes.ancestor(name, DESERIALIZER)?.args[0] : undefined
    }
    for (const binding of ['json', 'form'] as const) {
      const target = targets[binding]?.name ?? OBJECT
      const isFactory = binding === 'form' && converter?.name.endsWith('Factory')
      const readers = isFactory ? this.factories : this.registered[binding]
      if (!classes.isFramework(target)) readers.set(target, name)
    }
  }
}

import { type ClassFile, has } from '../classfile/class-file.js'
import type { ClassPath } from '../classfile/class-path.js'
import { CONTEXT, CONTROLLER, find, inheritedAnnotations, textsOf, WEB, withMeta } from './annotations.js'
import { bindersOf, VALIDATOR } from './binders.js'
import { simpleName } from './classes.js'
import type { Context } from './context.js'
import { CONVERTER, DESERIALIZER } from './own-readers.js'
import { ARGUMENT_RESOLVER } from './parameters.js'
import { statusOf } from './statuses.js'
import { code } from './todos.js'
import type { TodoKind } from './types.js'

// The service's own code that takes part in a request. None of it can be translated, so all of it is listed.

type Entry = readonly [pattern: RegExp, kind: TodoKind, text: string]

const VALIDATION_XML = 'META-INF/validation.xml'
export const STANDARD_ADVICE = /\.(?:ResponseEntityExceptionHandler)$/

/** By a supertype of a class, or by what a `@Bean` method returns. The first that matches counts. */
const BY_TYPE: readonly Entry[] = [
  [
    /\.(?:Security(?:Web)?FilterChain|WebSecurityConfigurerAdapter|ShiroFilterFactoryBean)$/,
    'security',
    'It says who may call which route. Port it to an `onRequest` hook. Until then, every route is open.'
  ],
  [
    /\.servlet\.Filter$|\.web\.filter\.\w+$|\.(?:WebFilter|FilterRegistrationBean)$/,
    'security',
    'A filter. If it checks or changes requests, port it to an `onRequest` hook.'
  ],
  [
    /\.(?:Async)?HandlerInterceptor(?:Adapter)?$/,
    'security',
    'An interceptor. If it checks or changes requests, port it to a hook.'
  ],
  [
    /\.(?:LocalValidatorFactoryBean|ValidationConfigurationCustomizer)$|^(?:javax|jakarta)\.validation\.Validator$/,
    'setting',
    'It sets up validation in code. For `failFast`, set `limits: { errors: 1 }` in `app.mts`.'
  ],
  [
    VALIDATOR,
    'validator',
    'Port this `Validator` with `defineValidator`. If an `@InitBinder` method adds it, `validators.mts` has its stub.'
  ],
  [
    /\.(?:Default)?ErrorAttributes$|\.(?:Basic|Abstract)?ErrorController$/,
    'advice',
    'It changes the error body. Port it to an `errors.format` function in `app.mts`.'
  ],
  [
    /HandlerExceptionResolver$|\.ProblemHandling$/,
    'advice',
    'It answers exceptions. Port it with `app.addExceptionHandler`.'
  ],
  [
    STANDARD_ADVICE,
    'advice',
    "It extends `ResponseEntityExceptionHandler`, so it answers all of Spring's own exceptions. Port the methods that it overrides with `app.addExceptionHandler`."
  ],
  [/\.RequestBodyAdvice(?:Adapter)?$/, 'deserializer', 'It changes request bodies. Port it to a `preValidation` hook.'],
  [/\.ResponseBodyAdvice$/, 'advice', 'It changes replies. Port it to a `preSerialization` hook.'],
  [
    DESERIALIZER,
    'deserializer',
    'A deserializer. Check that the schemas of the fields that it reads take the same values.'
  ],
  [CONVERTER, 'deserializer', 'A converter. If it reads parameters, check that their schemas take the same values.'],
  [
    /\.(?:ObjectMapper|JsonMapper|\w*MapperBuilder(?:Customizer)?|\w*HttpMessageConverters?|(?:Simple|Jackson)Module|databind\.Module)$/,
    'deserializer',
    'It sets up JSON in code, which was not read. Check it for naming, date formats, mix-ins and unknown properties.'
  ],
  [ARGUMENT_RESOLVER, 'binding', 'Port this resolver with `defineArgument`.'],
  [/\.LocaleResolver$/, 'setting', 'It chooses the language. Port it to the `locale` option in `app.mts`.'],
  [
    /\.RouterFunction$|\.(?:ServletRegistrationBean|HttpServlet)$/,
    'route',
    'It declares routes in code, which were not imported.'
  ]
]

const BY_LIBRARY: readonly Entry[] = [
  [/^spring-security-web-/, 'security', 'Spring Security guards the service. Nothing guards the imported routes.'],
  [/^spring-data-rest-webmvc-/, 'route', 'The routes that Spring Data REST makes for repositories were not imported.'],
  [/^spring-boot-actuator-\d/, 'route', "Actuator's routes were not imported."]
]

/** The methods of a `WebMvcConfigurer` that change how a request is routed or read. */
const CONFIGURER =
  /^(?:configurePathMatch|configureApiVersioning|addFormatters|(?:configure|extend)MessageConverters|addCorsMappings|addViewControllers|getValidator)$/

function reportAdvice(file: ClassFile, { classes, todos }: Context): void {
  for (const overrides of classes.methods(file.name)) {
    const [{ name: member, parameters, owner }] = overrides
    const annotations = withMeta(
      overrides.flatMap((one) => one.annotations),
      classes
    )
    const handler = find(annotations, `${WEB}ExceptionHandler`)
    if (handler === undefined || STANDARD_ADVICE.test(owner.name)) continue
    const listed = textsOf(handler, 'value', 'exception')
    const names =
      listed.length > 0
        ? listed
        : parameters.map(({ type }) => type.name).filter((name) => /Exception|Throwable|Error$/.test(name))
    const status = statusOf(find(annotations, `${WEB}ResponseStatus`))
    const text = `It answers ${names.map((name) => code(simpleName(name))).join(', ') || 'exceptions'}${status ? ` with status ${status}` : ''}.`
    todos.add('advice', { javaName: owner.name, member }, `${text} Port it with \`app.addExceptionHandler\`.`)
  }
}

function reportBinders(file: ClassFile, context: Context): void {
  for (const { owner, method, validators } of bindersOf(file.name, context)) {
    const calls = method
      .instructions()
      .flatMap((one) => (one.op === 'call' ? `${one.member.owner}.${one.member.name}` : []))
    const hints = [
      validators.length > 0 && 'The validators that it adds have stubs in `validators.mts`.',
      calls.some((one) => one.includes('StringTrimmerEditor')) &&
        'For `StringTrimmerEditor`, give the query the rule `trim: true`.',
      calls.some((one) => /llowedFields$/.test(one)) && 'Remove the fields that it does not allow from the schemas.'
    ]
    const text = ['This `@InitBinder` method was not translated.', ...hints.filter(Boolean)].join(' ')
    context.todos.add(validators.length > 0 ? 'validator' : 'binding', { javaName: owner, member: method.name }, text)
  }
}

function reportClass(file: ClassFile, context: Context): void {
  const { classes, todos } = context
  const { name: javaName } = file
  const reportType = (name: string, member?: string): void => {
    const [, kind, text] = BY_TYPE.find(([pattern]) => classes.ancestor(name, pattern)) ?? []
    if (kind && text) todos.add(kind, { javaName, member }, text)
  }
  reportType(javaName)
  const isConfigurer = classes.ancestor(javaName, /\.WebMvcConfigur\w+$/) !== undefined
  for (const { name: member, type, annotations } of file.methods) {
    // A class of the service's own has its own entry.
    if (find(annotations, `${CONTEXT}Bean`) && !context.components.files.some(({ name }) => name === type.name))
      reportType(type.name, member)
    if (isConfigurer && CONFIGURER.test(member))
      todos.add('setting', { javaName, member }, 'It sets up Spring MVC in code, which was not read.')
  }
  const annotations = inheritedAnnotations(javaName, classes)
  if (find(annotations, /\.ws\.rs\.Path$/)) todos.add('route', { javaName }, 'JAX-RS routes were not imported.')
  if (find(annotations, 'org.aspectj.lang.annotation.Aspect'))
    todos.add('security', { javaName }, 'An aspect. If it checks calls of controllers, port it to a hook.')
  if (!find(annotations, `${WEB}ControllerAdvice`) && !find(annotations, CONTROLLER)) return
  reportAdvice(file, context)
  reportBinders(file, context)
  for (const [{ name: member, annotations, owner }] of classes.methods(javaName)) {
    if (!find(annotations, `${WEB}ModelAttribute`) || find(withMeta(annotations, classes), `${WEB}RequestMapping`))
      continue
    todos.add(
      'binding',
      { javaName: owner.name, member },
      'This `@ModelAttribute` method runs before the handlers. Port it to a hook.'
    )
  }
}

export function reportOwnCode(classPath: ClassPath, context: Context): void {
  for (const [pattern, kind, text] of BY_LIBRARY) {
    const library = classPath.libraries.find((name) => pattern.test(name))
    if (library !== undefined) context.todos.add(kind, { javaName: library }, text)
  }
  if (classPath.resources.has(VALIDATION_XML)) {
    const text = 'This file was not read. Add the constraints of its `constraint-mapping` files to the schemas.'
    context.todos.add('setting', { javaName: VALIDATION_XML }, text)
  }
  for (const file of context.components.files) if (!has(file, 'abstract')) reportClass(file, context)
}

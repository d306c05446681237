// A service as Spring and Jackson see it. It is plain data, but beans can refer to each other in cycles.

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json }

export interface Service {
  /** The application's name, or else the file's. */
  readonly name: string
  /** The major version of Spring Boot. */
  readonly boot: number
  readonly settings: Settings
  readonly controllers: readonly Controller[]
  /** Every bean that a request can hold. */
  readonly beans: readonly Bean[]
  /** Every group in use except `Default`. */
  readonly groups: readonly Group[]
  readonly bundles: readonly Bundle[]
  /** The codes of the warnings that the plugin has for its messages. `todos` has the details. */
  readonly warnings: readonly string[]
  readonly todos: readonly Todo[]
}

export interface Settings {
  /** The context path and the servlet path: `''`, or a path that starts with a slash and does not end with one. */
  readonly contextPath: string
  readonly includesMessage: boolean
  readonly includesErrors: boolean
  readonly problemDetails: boolean
  readonly failsOnNullForPrimitives: boolean
  /** `/owners/` is `/owners`, as before Spring Boot 3. */
  readonly ignoresTrailingSlash: boolean
  /** The base names of the message source's bundles, without their folders. */
  readonly basenames: readonly string[]
  readonly locale?: string
  /** Every request gets `locale`, whatever its `Accept-Language`. */
  readonly hasFixedLocale: boolean
  /** `Infinity` for no limit. */
  readonly maxFileBytes: number
}

export interface Bundle {
  /** A file name without a folder. */
  readonly name: string
  readonly text: string
}

export interface Controller {
  readonly javaName: string
  /** It has `@Validated`, so a failed constraint on a parameter is a `ConstraintViolationException`. */
  readonly isValidated: boolean
  readonly routes: readonly Route[]
}

export type HttpMethod = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS' | 'TRACE'

/** One path of one handler method. */
export interface Route {
  /** A mapping that names no method has all that Spring would give it. */
  readonly methods: readonly HttpMethod[]
  /** Spring's pattern, such as `/owners/{id:\d+}/**`, without the context path. */
  readonly path: string
  /** The name of the Java method. */
  readonly handler: string
  /** Such as `OwnerDto update(Long id, OwnerDto owner)`. */
  readonly signature: string
  readonly description?: string
  readonly consumes: readonly string[]
  readonly produces: readonly string[]
  /** The mapping's `params` and `headers`, such as `mode=fast` or `!draft`. */
  readonly conditions: { readonly params: readonly string[]; readonly headers: readonly string[] }
  /** Those that come from the request, in the order of the Java method. */
  readonly parameters: readonly Parameter[]
  /** It has a `@RequestParam Map`, which gets every parameter. */
  readonly takesAllParams: boolean
  /** The constraints that no parameter here has: those across parameters, and on a `Pageable` or the like. */
  readonly unported: readonly string[]
  /** The status of `@ResponseStatus`. */
  readonly status?: number
}

/**
 * Where a parameter comes from. A `param` is a `@RequestParam`, which Spring takes from the query or from a form. A
 * `model` is a bean whose properties come from there. A `part` is a part of a multipart body.
 */
export type Source = 'path' | 'param' | 'header' | 'cookie' | 'body' | 'part' | 'model' | 'pageable' | 'sort'

export interface Parameter {
  readonly source: Source
  /** Its name in the request. For a body or a model, the `objectName` of its errors. */
  readonly name: string
  readonly javaName: string
  /** Its position among all parameters of the Java method. */
  readonly index: number
  readonly value: Value
  readonly required: boolean
  /** Its `defaultValue`, as text. */
  readonly defaultText?: string
  /** The groups that are validated. */
  readonly groups: readonly string[]
  /** A `BindingResult` follows it, so the handler runs even if it is invalid. */
  readonly hasBindingResult: boolean
  /** The classes of the Spring `Validator`s that an `@InitBinder` method adds for it. */
  readonly validators?: readonly string[]
  /** For `pageable` and `sort`. */
  readonly paging?: Paging
}

export interface Paging {
  readonly page: number
  readonly size: number
  readonly maxSize: number
  /** Such as `name,desc`. */
  readonly sort: readonly string[]
  readonly isOneIndexed: boolean
  /** The names of its three parameters. */
  readonly names: { readonly page: string; readonly size: string; readonly sort: string }
}

/** A type at one place, with the annotations of that place. */
export interface Value {
  readonly type: Type
  /** As Java writes the class, such as `java.lang.Long` or `int`. */
  readonly javaType: string
  readonly isPrimitive: boolean
  /** Java has it in an `Optional`, which is then the type that errors name. */
  readonly isOptional?: boolean
  readonly constraints: readonly Constraint[]
  /** The constraints inside it are checked: it has `@Valid`, or is an item of a list or map that has. */
  readonly cascades: boolean
}

/** A `String` without annotations, as a path variable is that no parameter takes. */
export const TEXT: Value = {
  type: { kind: 'string' },
  javaType: 'java.lang.String',
  isPrimitive: false,
  constraints: [],
  cascades: false
}

export type Type =
  | { readonly kind: 'string' | 'char' | 'boolean' | 'uuid' | 'file' | 'bytes' }
  | { readonly kind: 'integer'; readonly bits: 8 | 16 | 32 }
  /** `long`; `float` and `double`; `BigDecimal`; `BigInteger`. */
  | { readonly kind: 'long' | 'double' | 'decimal' | 'bigint' }
  | { readonly kind: 'temporal'; readonly of: Temporal; readonly pattern?: string; readonly timezone?: string }
  | EnumType
  | { readonly kind: 'list'; readonly item: Value; readonly isSet: boolean }
  | { readonly kind: 'map'; readonly key: Value; readonly item: Value }
  | { readonly kind: 'bean'; readonly bean: Bean }
  /** `Object` or `JsonNode`. */
  | { readonly kind: 'any' }
  /** The service's own code reads it, or its class is not in the jar. */
  | { readonly kind: 'opaque'; readonly reason: string }

/** The simple name of the Java class. `Date` also stands for `Calendar` and `Timestamp`. */
export type Temporal =
  | 'LocalDate'
  | 'LocalTime'
  | 'LocalDateTime'
  | 'OffsetDateTime'
  | 'OffsetTime'
  | 'ZonedDateTime'
  | 'Instant'
  | 'Date'
  | 'Duration'
  | 'Period'
  | 'Year'
  | 'YearMonth'

export interface EnumType {
  readonly kind: 'enum'
  readonly javaName: string
  /** What a request sends for each constant. */
  readonly values: readonly (string | number)[]
}

export interface Bean {
  /** As Java writes the class, with `$` before a nested class. */
  readonly javaName: string
  /** Its simple name, and those of its type arguments: `PageOfOwner`. Two beans can have the same. */
  readonly name: string
  /** Jackson reads a `json` bean, and Spring's binder a `form` bean. One class can be both. */
  readonly binding: 'json' | 'form'
  readonly properties: readonly Property[]
  /** The constraints on the class itself, and on properties that a request cannot set. They must be ported. */
  readonly constraints: readonly BeanCheck[]
  /** The sets of groups that routes validate it with. Empty if it is only ever used without `@Valid`. */
  readonly validatedWith: readonly (readonly string[])[]
  /** What happens to a property that it does not have. */
  readonly unknown: 'ignored' | 'refused' | 'kept'
  /** The names that are accepted and dropped, even where unknown ones are refused. */
  readonly ignored: readonly string[]
  /** The key that wraps it when it is a whole body. */
  readonly rootName?: string
  /** A value is one of these, chosen by its `property`. Each has all the properties that it inherits, and that one. */
  readonly subtypes?: { readonly property: string; readonly options: readonly Subtype[] }
}

export interface BeanCheck {
  /** The annotation, as the source has it. */
  readonly annotation: string
  /** The code of its error. */
  readonly name: string
  /** The property, if it is not on the class. */
  readonly field?: string
  readonly message?: string
  readonly groups: readonly string[]
  readonly isInAllGroups?: boolean
  readonly custom: Pick<CustomConstraint, 'validators'>
}

export interface Subtype {
  readonly names: readonly string[]
  readonly bean: Bean
}

export interface Property {
  /** Its name in the request. */
  readonly name: string
  /** Its name in Java, which Spring's errors have. */
  readonly javaName: string
  readonly aliases: readonly string[]
  readonly description?: string
  readonly value: Value
  /** The constant that its field starts with. A primitive without one starts with 0 or `false`. */
  readonly initial?: Json
  /** Its field starts with a value that is not a constant. */
  readonly hasComputedInitial: boolean
  /** The body cannot be read without it: `@JsonProperty(required = true)` on a creator, or Kotlin's non-null type. */
  readonly required: boolean
  /** It is required, but may be `null`. */
  readonly isNullable?: boolean
  /** `@JsonProperty(access = WRITE_ONLY)`. */
  readonly isWriteOnly: boolean
}

export interface Constraint {
  /** The annotation's simple name, which is the error's code. */
  readonly name: string
  /** Those that the annotation sets, except `message`, `groups` and `payload`. An integer above 2^53 is text. */
  readonly attributes: Readonly<Record<string, Json>>
  readonly message?: string
  /** Empty for `Default`. */
  readonly groups: readonly string[]
  /** It runs whatever its `groups` are, as a deserializer does. */
  readonly isInAllGroups?: boolean
  /** Set if the plugin does not have it, so that it must be ported. */
  readonly custom?: CustomConstraint
}

export interface CustomConstraint {
  readonly javaName: string
  readonly name: string
  readonly message?: string
  /** The classes of its `validatedBy`. */
  readonly validators: readonly string[]
}

export interface Group {
  readonly name: string
  readonly extends: readonly string[]
  readonly sequence?: readonly string[]
}

export type TodoKind =
  | 'constraint'
  | 'validator'
  | 'later'
  | 'advice'
  | 'deserializer'
  | 'security'
  | 'binding'
  | 'route'
  | 'setting'
  | 'kotlin'

/** Something that could not be translated. */
export interface Todo {
  readonly kind: TodoKind
  /** The Java class, or the settings file. */
  readonly javaName: string
  /** The field or method, if it is about one. */
  readonly member?: string
  /** What it is, and what to do. */
  readonly text: string
}

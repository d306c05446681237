import type { FieldError, ObjectError } from '../messages/wording.js'

// Spring's exceptions by their simple names, for `errors.like`.

const THROWN = {
  MethodArgumentNotValidException: 'BindException',
  HandlerMethodValidationException: 'ResponseStatusException',
  ConstraintViolationException: 'ValidationException',
  HttpMessageNotReadableException: 'HttpMessageConversionException',
  MethodArgumentTypeMismatchException: 'TypeMismatchException',
  MissingServletRequestParameterException: 'MissingRequestValueException',
  MissingRequestHeaderException: 'MissingRequestValueException',
  MissingRequestCookieException: 'MissingRequestValueException',
  MissingPathVariableException: 'MissingRequestValueException',
  MissingServletRequestPartException: 'ServletException',
  HttpMediaTypeNotSupportedException: 'HttpMediaTypeException',
  HttpRequestMethodNotSupportedException: 'ServletException',
  NoResourceFoundException: 'ServletException'
} as const

/** Each with its superclass. */
const PARENTS = {
  ...THROWN,
  BindException: 'Exception',
  ResponseStatusException: 'ErrorResponseException',
  ErrorResponseException: 'NestedRuntimeException',
  ValidationException: 'RuntimeException',
  HttpMessageConversionException: 'NestedRuntimeException',
  TypeMismatchException: 'BeansException',
  BeansException: 'NestedRuntimeException',
  NestedRuntimeException: 'RuntimeException',
  MissingRequestValueException: 'ServletRequestBindingException',
  ServletRequestBindingException: 'ServletException',
  HttpMediaTypeException: 'ServletException',
  ServletException: 'Exception',
  RuntimeException: 'Exception',
  Exception: 'Throwable',
  Throwable: undefined
} as const

export type ThrownName = keyof typeof THROWN
export type SpringExceptionName = keyof typeof PARENTS

/**
 * What a handler gets that is added by one of Spring's names. Which properties are set depends on the exception.
 *
 * @example
 * const describe = ({ parameter, requiredType }: SpringException) => `${parameter} must be a ${requiredType}`
 */
export interface SpringException extends Error {
  readonly code?: string
  /** The simple name of the exception that Spring would throw. None for an error of the app's. */
  readonly springException?: string
  /** For a failed validation. */
  readonly errors?: (FieldError | ObjectError)[]
  /** For a `ConstraintViolationException`. */
  readonly constraintViolations?: { propertyPath: string; message: string | null; invalidValue: unknown }[]
  /** For a parameter or part that is missing or has the wrong type: its name in the request. */
  readonly parameter?: string
  /** Its Java type, such as `java.lang.Long`. */
  readonly requiredType?: string
  /** What was sent for it. A secret is redacted. */
  readonly value?: unknown
}

/** The name and its superclasses, from the nearest. An error of the app's counts as a `RuntimeException`. */
export function lineageOf(name: unknown): string[] {
  const own =
    typeof name === 'string' && Object.hasOwn(PARENTS, name) ? (name as SpringExceptionName) : 'RuntimeException'
  const parent = PARENTS[own]
  return parent === undefined ? [own] : [own, ...lineageOf(parent)]
}

/** Other libraries use such names as `ValidationException` for their error codes. */
export function isOnlySprings(name: unknown): boolean {
  return Object.hasOwn(THROWN, name as string) || /^(?:Bind|Runtime)?Exception$/.test(name as string)
}

/** The properties are hidden, so that no logger prints them. `problemDetail` stands in for the message in problem details. */
export function asSpringException<Thrown extends Error>(
  error: Thrown,
  springException: ThrownName,
  details: Omit<SpringException, keyof Error> & { problemDetail?: string } = {}
): Thrown {
  for (const key in details) Object.defineProperty(error, key, { value: details[key as keyof typeof details] })
  return Object.defineProperty(error, 'springException', { value: springException })
}

export function unreadable(error: Error): Error {
  return asSpringException(error, 'HttpMessageNotReadableException', { problemDetail: 'Failed to read request' })
}

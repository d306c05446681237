import createError from '@fastify/error'

// docs/errors.md lists every code; a test keeps the two in step.

/** Mistakes in set-up. The first argument is always the place: a route, a file or an option. */
export const setup = {
  UnknownOption: createError('FST_SPRING_UNKNOWN_OPTION', '%s: unknown key "%s". %s'),
  InvalidOption: createError('FST_SPRING_INVALID_OPTION', '%s: %s.'),
  MisplacedValidate: createError(
    'FST_SPRING_MISPLACED_VALIDATE',
    '%s: "validate" has no effect here. Move it into config: { config: { validate } }.'
  ),
  NothingToValidate: createError(
    'FST_SPRING_NOTHING_TO_VALIDATE',
    '%s: config.validate asks for it, but it has no schema and no validators. Add one of them, or remove the rule.'
  ),
  RouteMissed: createError(
    'FST_SPRING_ROUTE_MISSED',
    '%s was declared before fastify-spring-validation had loaded. Write "await app.register(springValidation)" above the route.'
  ),
  OwnCompiler: createError(
    'FST_SPRING_OWN_COMPILER',
    '%s: its own validator compiler would ignore config.validate. Remove one of the two.'
  ),
  AlreadyRegistered: createError(
    'FST_SPRING_ALREADY_REGISTERED',
    'fastify-spring-validation is registered twice in one scope. Merge the options, or give each its own scope.'
  ),
  AlreadyStarted: createError('FST_SPRING_ALREADY_STARTED', '%s was called after start-up. Call it before ready().'),
  UnreadableFile: createError('FST_SPRING_UNREADABLE_FILE', '%s: %s.'),
  EmptyFolder: createError('FST_SPRING_EMPTY_FOLDER', '%s has no %s. Check the path, or leave the option out.'),
  InvalidSchema: createError('FST_SPRING_INVALID_SCHEMA', '%s: %s.'),
  UnknownKeyword: createError('FST_SPRING_UNKNOWN_KEYWORD', '%s: unknown keyword "%s". %s'),
  UnknownRef: createError(
    'FST_SPRING_UNKNOWN_REF',
    '%s: no schema "%s". %sAdd it with the "schemas" option or app.addSchema().'
  ),
  DuplicateId: createError(
    'FST_SPRING_DUPLICATE_ID',
    '%s: $id "%s" already names a different schema (%s). Rename one, or extend it with allOf.'
  ),
  UnknownConstraint: createError(
    'FST_SPRING_UNKNOWN_CONSTRAINT',
    '%s: unknown constraint "%s". %sThe app\'s own go in the "constraints" option.'
  ),
  InvalidConstraint: createError('FST_SPRING_INVALID_CONSTRAINT', '%s: %s.'),
  UnknownGroup: createError('FST_SPRING_UNKNOWN_GROUP', '%s: unknown group "%s". %sDeclare it in the "groups" option.'),
  InvalidGroup: createError('FST_SPRING_INVALID_GROUP', '%s: %s.'),
  InvalidValidator: createError('FST_SPRING_INVALID_VALIDATOR', '%s: %s.'),
  UnsupportedSchema: createError(
    'FST_SPRING_UNSUPPORTED_SCHEMA',
    '%s: a validator for %s is named here, but does not support this schema. Change its "supports", or remove it from the rule.'
  )
}

/** Set-up that starts, but does not do what its author meant. `strict` makes each one an error. */
export const WARNING_CODES = [
  'FST_SPRING_WARN_COMPILER_REPLACED',
  'FST_SPRING_WARN_SERVER_OPTION',
  'FST_SPRING_WARN_FORMATTER_IGNORED',
  'FST_SPRING_WARN_HEADERS_KEPT',
  'FST_SPRING_WARN_VALIDATOR_SKIPPED',
  'FST_SPRING_WARN_INVALID_DEFAULT',
  'FST_SPRING_WARN_NO_EFFECT',
  'FST_SPRING_WARN_NO_TYPE',
  'FST_SPRING_WARN_RESPONSE',
  'FST_SPRING_WARN_FILE_SKIPPED',
  'FST_SPRING_WARN_ENCODING',
  'FST_SPRING_WARN_MESSAGE_KEY',
  'FST_SPRING_WARN_MESSAGE'
] as const

/** What can go wrong with one request, other than its values. */
export const failure = {
  MissingBody: createError('FST_SPRING_MISSING_BODY', 'Required request body is missing', 400),
  UndecodableBody: createError('FST_SPRING_UNDECODABLE_BODY', "Request body is not valid '%s'", 400),
  UnreadableBody: createError('FST_SPRING_UNREADABLE_BODY', 'JSON parse error: %s', 400),
  MissingParameter: createError('FST_SPRING_MISSING_PARAMETER', "Required %s '%s' is not present.", 400),
  ParameterType: createError(
    'FST_SPRING_PARAMETER_TYPE',
    "Method parameter '%s': Failed to convert value of type 'java.lang.String' to required type '%s'",
    400
  ),
  MethodNotAllowed: createError('FST_SPRING_METHOD', "Method '%s' is not supported.", 405),
  BadKey: createError('FST_SPRING_BAD_KEY', "The key '%s' %s", 400),
  NotFound: createError('FST_ERR_NOT_FOUND', 'Route %s:%s not found', 404),
  TooLarge: createError('FST_SPRING_TOO_LARGE', '%s is too large', 413),
  UnsupportedMediaType: createError('FST_SPRING_MEDIA_TYPE', "Content type '%s' is not supported; use %s", 415),
  UnsupportedCharset: createError('FST_SPRING_CHARSET', "Charset '%s' is not supported; use UTF-8", 415),
  CallerLeft: createError('FST_SPRING_CALLER_LEFT', 'The caller disconnected during validation', 499),
  ValidatorFailed: createError('FST_SPRING_VALIDATOR_FAILED', 'A validator threw: %s', 500),
  InvalidResponse: createError('FST_SPRING_INVALID_RESPONSE', "Response doesn't match the schema", 500),
  Misuse: createError('FST_SPRING_MISUSE', '%s', 500),
  Timeout: createError('FST_SPRING_TIMEOUT', 'Validation took longer than %d ms', 503)
}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message
  return typeof message === 'string' ? message : typeof error === 'string' ? error : 'Unknown error'
}

export function isErrorStatus(status: unknown): status is number {
  return Number.isInteger(status) && (status as number) >= 400 && (status as number) <= 599
}

/** The HTTP status that a thrown value asks for, read as Fastify reads it. */
export function statusOf(error: unknown): number | undefined {
  const { statusCode, status } = (error ?? {}) as { statusCode?: unknown; status?: unknown }
  return [statusCode, status].map((one) => (typeof one === 'string' ? Number(one) : one)).find(isErrorStatus)
}

/** What a validator throws is a 500, whatever status it asks for. */
export function asServerError(error: unknown): Error {
  if (error instanceof Error && (statusOf(error) ?? 500) === 500) return error
  return new failure.ValidatorFailed(messageOf(error), { cause: error })
}

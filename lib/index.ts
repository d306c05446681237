import { springValidation } from './plugin.js'

export default springValidation
export { defineConstraint } from './constraints/define.js'
export {
  AssertFalse,
  AssertTrue,
  DecimalMax,
  DecimalMin,
  Digits,
  Email,
  Future,
  FutureOrPresent,
  Max,
  Min,
  Negative,
  NegativeOrZero,
  NotBlank,
  NotEmpty,
  NotNull,
  Null,
  Past,
  PastOrPresent,
  Pattern,
  Positive,
  PositiveOrZero,
  Size,
  constraints
} from './constraints/helpers.js'
export { frameworkErrors } from './response/send.js'
export { ValidationError } from './response/validation-error.js'
export { defineArgument } from './route/argument.js'
export { defineValidator } from './validators/define.js'

export type { ConstraintHelper, ConstraintUse, DefinedConstraint } from './constraints/define.js'
export type { FieldError, ObjectError } from './messages/wording.js'
export type { SpringValidationOptions } from './options.js'
export type { ErrorBody, ProblemBody } from './response/body.js'
export type { ExceptionHandler } from './response/exception-handlers.js'
export type { Argument } from './route/argument.js'
export type { RouteValidation } from './route/declaration.js'
export type { BodyRule, Rule } from './route/rule.js'
export type { SpringTypeProvider } from './types.js'
export type { Errors, Validator, ValidatorContext } from './validators/types.js'

// As with other Fastify plugins, `require` gives the plugin itself, with the named exports on it.
module.exports = Object.defineProperties(springValidation, Object.getOwnPropertyDescriptors(module.exports))

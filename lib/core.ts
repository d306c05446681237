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
export { BigDecimal, Long, Pageable } from './binding/builders.js'
export { Upload } from './binding/upload.js'
export { Patch } from './validators/patch.js'
export { Unchecked } from './validators/unchecked.js'
export { defineArgument } from './engine/argument.js'
export { createValidation } from './engine/create-validation.js'
export { ValidationError } from './engine/validation-error.js'
export { defineValidator } from './validators/define.js'

export type { ValidatorContext } from './base/context.js'
export type { SortOrder } from './binding/paging.js'
export type { UploadedFile } from './binding/upload.js'
export type { WarningCode } from './base/warnings.js'
export type { ConstraintHelper, ConstraintUse, DefinedConstraint } from './constraints/define.js'
export type { Argument } from './engine/argument.js'
export type { Validation, ValidationOptions } from './engine/create-validation.js'
export type { BodyRule, Rule } from './engine/rule.js'
export type { ValueResult } from './engine/validate-value.js'
export type { FieldError, ObjectError } from './messages/wording.js'
export type { Errors, Validator } from './validators/types.js'

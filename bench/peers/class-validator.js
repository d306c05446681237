import 'reflect-metadata'
import { plainToInstance, Type } from 'class-transformer'
import * as is from 'class-validator'
import { SKU } from '../workloads.mjs'

/** Applies decorators by hand, as this file is not compiled. */
function decorated(type, properties) {
  for (const [key, decorators] of Object.entries(properties))
    for (const decorate of decorators) decorate(type.prototype, key)
  return type
}

const Headers = decorated(class {}, {
  'x-device-id': [is.IsString(), is.MinLength(1)],
  'x-app-version': [Type(() => Number), is.IsInt(), is.Min(3)]
})
const Line = decorated(class {}, {
  sku: [is.IsString(), is.Length(3, 12), is.Matches(new RegExp(SKU))],
  quantity: [is.IsInt(), is.Min(1), is.Max(99)],
  price: [is.IsNumber(), is.IsPositive()]
})
const Order = decorated(class {}, {
  email: [is.IsEmail()],
  note: [is.IsOptional(), is.IsString(), is.MaxLength(200)],
  lines: [is.IsArray(), is.ArrayMinSize(1), is.ValidateNested({ each: true }), Type(() => Line)]
})
const options = { validationError: { target: false } }

export function preValidation(request, reply, done) {
  request.body = plainToInstance(Order, request.body)
  const errors = [
    ...is.validateSync(plainToInstance(Headers, request.headers), options),
    ...is.validateSync(request.body, options)
  ]
  if (errors.length > 0) reply.code(400).send({ errors })
  else done()
}

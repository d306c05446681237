import { type Static, Type } from '@sinclair/typebox'
import { constraints, Email, Future, Long, NotBlank, NotEmpty, NotNull, Null, Size } from 'fastify-spring-validation'
import { Valid } from '../support.mjs'
import { Address } from './address.mjs'
import { Line } from './line.mjs'
import { OrderShipping } from './order-shipping.mjs'

export const Order = Type.Object(
  {
    id: Type.Optional(Long(constraints(Null({ groups: ['Create'] })))),
    customer: Type.String(constraints(NotBlank({ message: '{customer.missing}' }), Size({ max: 40 }))),
    e_mail: Type.Optional(Type.String({ 'x-javaName': 'email', ...constraints(Email()) })),
    delivery: Type.Optional(Type.String({ format: 'date', 'x-dateFormat': 'dd.MM.yyyy', ...constraints(Future()) })),
    shipping: { ...OrderShipping, 'x-initial': 'STANDARD', ...constraints(NotNull()) },
    address: Valid(Address, constraints(NotNull())),
    lines: Type.Array(Valid(Line, constraints(NotNull())), constraints(NotEmpty()))
  },
  { $id: 'Order', 'x-javaType': 'shop.Order' }
)
export type Order = Static<typeof Order>

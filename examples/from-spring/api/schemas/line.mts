import { type Static, Type } from '@sinclair/typebox'
import { BigDecimal, constraints, Digits, Max, Min, NotBlank, NotNull, Positive } from 'fastify-spring-validation'

export const Line = Type.Object(
  {
    sku: Type.String(constraints(NotBlank())),
    quantity: Type.Integer({ format: 'int32', 'x-initial': 1, ...constraints(NotNull(), Min(1), Max(99)) }),
    price: Type.Optional(BigDecimal(constraints(Positive(), Digits({ integer: 6, fraction: 2 }))))
  },
  { $id: 'Line', 'x-javaType': 'shop.Line' }
)
export type Line = Static<typeof Line>

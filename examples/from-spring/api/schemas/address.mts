import { type Static, Type } from '@sinclair/typebox'
import { constraints, NotBlank, NotNull, Pattern } from 'fastify-spring-validation'

export const Address = Type.Object(
  {
    street: Type.String(constraints(NotBlank())),
    country: Type.String(constraints(NotNull(), Pattern({ regexp: '[A-Z]{2}' })))
  },
  { $id: 'Address', 'x-javaType': 'shop.Address' }
)
export type Address = Static<typeof Address>

import type { Static } from '@sinclair/typebox'
import { Enum } from '../support.mjs'

export const OrderShipping = Enum(['STANDARD', 'EXPRESS'], { 'x-javaType': 'shop.Order$Shipping' })
export type OrderShipping = Static<typeof OrderShipping>

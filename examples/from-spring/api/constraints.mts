import { defineConstraint } from 'fastify-spring-validation'
import { notPorted } from './support.mjs'

/** Port `shop.CouponCode` with `shop.CouponCodeValidator` here. */
export const CouponCode = defineConstraint({
  name: 'CouponCode',
  message: 'is not a coupon',
  isValid() {
    // Take (value), and return whether it is valid.
    throw notPorted('CouponCodeValidator')
  }
})

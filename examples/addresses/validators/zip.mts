import { defineValidator } from 'fastify-spring-validation'
import type { Address } from '../address.mjs'

const ZIP = { DE: /^\d{5}$/, US: /^\d{5}(-\d{4})?$/ }

export const zipFitsCountry = defineValidator<Address>({
  supports: 'address.json',
  order: 1,
  validate({ zip, country }, errors) {
    if (!ZIP[country].test(zip)) errors.rejectValue('zip', 'zip.format', [country], 'is not a postal code of {0}')
  }
})

export const zipIsAssigned = defineValidator<Address>({
  supports: 'address.json',
  order: 2,
  validate({ zip }, errors) {
    // By its order it comes second, and so knows whether the format was wrong.
    if (!errors.hasFieldErrors('zip') && zip.startsWith('000'))
      errors.rejectValue('zip', 'zip.unassigned', 'is not assigned')
  }
})

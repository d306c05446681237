import type { Ajv } from 'ajv'
import addFormats from 'ajv-formats'
import { isLocalDateTime } from '../base/dates.js'

export function addBuiltInFormats(ajv: Ajv): void {
  addFormats(ajv, { keywords: false })
  ajv.addFormat('date-time-local', isLocalDateTime)
}

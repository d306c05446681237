import vine from '@vinejs/vine'
import { SKU } from '../workloads.mjs'

const headers = vine.compile(
  vine.object({ 'x-device-id': vine.string().minLength(1), 'x-app-version': vine.number().withoutDecimals().min(3) })
)
const number = () => vine.number({ strict: true })
const line = vine.object({
  sku: vine.string().minLength(3).maxLength(12).regex(new RegExp(SKU)),
  quantity: number().withoutDecimals().min(1).max(99),
  price: number().positive()
})
const order = vine.compile(
  vine.object({
    email: vine.string().email(),
    note: vine.string().maxLength(200).optional(),
    lines: vine.array(line).minLength(1)
  })
)

export async function preValidation(request, reply) {
  try {
    await headers.validate(request.headers)
    request.body = await order.validate(request.body)
  } catch (error) {
    return reply.code(400).send({ errors: error.messages })
  }
}

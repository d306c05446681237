import { Type } from '@sinclair/typebox'
import { constraints, Long, Max, Min, type SpringPluginAsync } from 'fastify-spring-validation'
import { CouponCode } from '../constraints.mjs'
import { OrderShipping } from '../schemas/order-shipping.mjs'
import { Order } from '../schemas/order.mjs'
import { notImplemented } from '../support.mjs'

/** The routes of `shop.OrderController`. */
export const orderRoutes: SpringPluginAsync = async (app) => {
  // List<Order> list(Shipping shipping, int limit)
  app.route({
    method: 'GET',
    url: '/orders',
    schema: {
      querystring: Type.Object({
        shipping: Type.Optional(OrderShipping),
        limit: Type.Integer({ format: 'int32', 'x-javaType': 'int', default: 20, ...constraints(Min(1), Max(100)) })
      })
    },
    config: { validate: { java: { method: 'list' } } },
    async handler(request, reply) {
      return notImplemented(request, reply, 'OrderController.list')
    }
  })

  // Order create(String shop, Order order), with status 201
  app.route({
    method: 'POST',
    url: '/orders',
    schema: {
      headers: Type.Object({ shop: Type.String({ 'x-header': 'X-Shop' }) }),
      body: Order
    },
    config: { validate: { body: { groups: ['Create'] } } },
    async handler(request, reply) {
      return notImplemented(request, reply, 'OrderController.create')
    }
  })

  // Order update(Long id, Order order)
  app.route({
    method: 'PUT',
    url: '/orders/:id',
    schema: {
      params: Type.Object({ id: Long() }),
      body: Order
    },
    async handler(request, reply) {
      return notImplemented(request, reply, 'OrderController.update')
    }
  })

  // void redeem(Long id, String code), with status 204
  app.route({
    method: 'PUT',
    url: '/orders/:id/coupons/:code',
    schema: { params: Type.Object({ id: Long(), code: Type.String(constraints(CouponCode())) }) },
    config: { validate: { java: { method: 'redeem' } } },
    async handler(request, reply) {
      return notImplemented(request, reply, 'OrderController.redeem')
    }
  })
}

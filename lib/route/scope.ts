import type { FastifyInstance } from 'fastify'
import { setup } from '../base/errors.js'
import { isRecord, toList } from '../base/values.js'
import { ExceptionHandlers } from '../response/exception-handlers.js'
import { expectValidator } from '../validators/define.js'
import type { Registered } from '../validators/load.js'
import type { Validator } from '../validators/types.js'
import { unwrapFluent } from '../schema/shared.js'
import type { SchemaNode } from '../schema/node.js'
import type { Resolver } from '../schema/resolver.js'
import type { Registration } from './registration.js'

export const kScope = Symbol('fastify-spring-validation.scope')

let registrations = 0

/** What one encapsulated scope adds to those around it. */
export class Scope {
  readonly exceptionHandlers: ExceptionHandlers
  readonly own: (Registered & { readonly serial: number })[] = []
  private settled?: { resolver: Resolver; validators: readonly Validator[] }

  constructor(
    readonly instance: FastifyInstance,
    public registration: Registration,
    private readonly parent: Scope | undefined
  ) {
    this.exceptionHandlers = new ExceptionHandlers(parent?.exceptionHandlers)
  }

  addValidator({ validator, where }: Registered): void {
    expectValidator(validator, where)
    if (validator.supports === undefined) {
      throw new setup.InvalidValidator(
        where,
        'a registered validator needs "supports"; add it, or name the validator in a rule'
      )
    }
    this.registration.engine.groups.expectPlain(toList(validator.groups), where)
    this.own.push({ validator, where, serial: registrations++ })
  }

  private get registered(): Scope['own'] {
    return [...(this.parent?.registered ?? []), ...this.own].sort((one, other) => one.serial - other.serial)
  }

  /** The schemas and validators that this scope sees. They can change until start-up, so are kept only from then on. */
  get view(): { resolver: Resolver; validators: readonly Validator[] } {
    if (this.settled !== undefined) return this.settled
    const resolver = this.registration.resolverFor(this.instance.getSchemas())
    const { registered } = this
    for (const { validator, where } of registered) {
      if (isRecord(validator.supports)) resolver.add(unwrapFluent(validator.supports), where)
    }
    const view = { resolver, validators: [...new Set(registered.map(({ validator }) => validator))] }
    if (this.registration.started) this.settled = view
    return view
  }

  resolve(schema: unknown, where: string): SchemaNode {
    const { resolver } = this.view
    return resolver.resolve(resolver.add(schema, where), where)
  }
}

export function scopeOf(instance: FastifyInstance): Scope | undefined {
  return (instance as { [kScope]?: Scope })[kScope]
}

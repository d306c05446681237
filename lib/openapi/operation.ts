import type { Fields } from '../base/values.js'
import type { Engine } from '../engine/engine.js'
import type { Declared } from '../engine/route-plan.js'
import { completeRule, type FullRule } from '../engine/rule.js'
import { describeBody } from './body.js'
import type { Components } from './components.js'
import { Describer } from './describe.js'
import type { DescribedRoute, Description } from './description.js'
import { addErrorResponse } from './error-response.js'
import { describeParameters } from './parameters.js'
import { readingOf } from './reading.js'

/** Without `own`, for the shared schemas as they are. */
export function describerFor(
  engine: Engine,
  components: Components,
  isShared: (id: string) => boolean,
  own?: { rule: FullRule | undefined; where: string }
): Describer {
  const usualRule = completeRule(
    { groups: ['Default'], keywordGroups: [], schema: true },
    engine.options.defaults ?? {}
  )
  const usual = readingOf(engine, usualRule, 'defaults')
  const rule = own ? (own.rule ?? { ...usualRule, schema: false, useDefaults: false }) : usualRule
  const suffix = rule.schema ? rule.groups.join('').replace(/^Default$/, 'Input') : 'Unchecked'
  const reading = readingOf(engine, rule, own?.where ?? 'defaults')
  return new Describer({ components, catalogue: engine.constraints, reading, usual, suffix, isShared })
}

export function describeRoute(
  route: DescribedRoute,
  written: object | undefined,
  isShared: (id: string) => boolean,
  components: Components
): Description {
  const { plan, where } = route
  const describerOf = (declared: Declared): Describer =>
    describerFor(plan.engine, components, isShared, { rule: declared.plan?.rule, where })
  const described = plan.declared.filter(({ node }) => node !== undefined)
  const bodies = described.filter(({ part }) => part === 'body')
  const parts = [
    ...described.flatMap((one) =>
      one.part === 'body' ? [] : describeParameters(route, one, describerOf(one).forText)
    ),
    ...(bodies[0] ? [describeBody(route, { ...written }, bodies, describerOf(bodies[0]))] : [])
  ]
  return {
    schema: parts.reduce<Fields>((schema, part) => ({ ...schema, ...part.schema }), { ...written }),
    finish(generated) {
      for (const part of parts) part.finish(generated)
      addErrorResponse(generated, route, components)
    }
  }
}

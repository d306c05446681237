import { DATE_FORMATS } from '../base/dates.js'
import { messageOf, setup } from '../base/errors.js'
import { a, didYouMean, expectKeys } from '../base/expect.js'
import { cached, type Fields, isRecord, toList } from '../base/values.js'
import type { AjvEngine } from '../schema/ajv.js'
import { branchesOf, closure, reaching, type SchemaNode } from '../schema/node.js'
import { placeOf } from '../schema/resolver.js'
import { Shape } from '../schema/shape.js'
import { ANY_TYPE, namedTypes, type Types } from '../schema/types.js'
import { BUILT_IN, type ConstraintType, type Test } from './built-in.js'
import { type Rejection, constraintRejection } from './rejection.js'
import { type DefinedConstraint, typeOfDefined } from './define.js'
import { HIBERNATE } from './hibernate.js'
import { DEFAULT_GROUPS, type Groups } from './groups.js'

/** One entry of `x-constraints`, ready to run. */
export interface Constraint {
  readonly type: ConstraintType
  readonly types: Types
  readonly groups: readonly string[]
  readonly test: Test
  readonly rejection: Rejection
  /** Its rejection where it stands in for `required`, and for a `type` without null. */
  readonly standIns: Readonly<Record<string, Rejection>>
}

/** It runs no code of the app's and reads no clock, so it can run at any time and more than once. */
export function isPure({ type }: Constraint): boolean {
  return type.attributes !== undefined && !type.temporal
}

const hasConstraints = reaching((node) => node.raw['x-constraints'] !== undefined)

/** The constraints that an app knows, and their uses in its schemas. */
export class ConstraintCatalogue {
  private readonly types = new Map<string, ConstraintType>(Object.entries({ ...BUILT_IN, ...HIBERNATE }))
  private readonly uses = new WeakMap<SchemaNode, readonly Constraint[]>()
  private readonly verified = new WeakSet<SchemaNode>()

  constructor(
    own: readonly DefinedConstraint[],
    private readonly groups: Groups,
    private readonly engine: AjvEngine
  ) {
    for (const constraint of new Set(own)) {
      const name = (constraint as Partial<DefinedConstraint> | null)?.definition?.name
      if (name === undefined) throw new setup.InvalidOption('constraints', 'list what defineConstraint returns')
      // An app may have had its own `Length` or `Range` before these were built in.
      if (this.types.has(name) && this.types.get(name) !== HIBERNATE[name])
        throw new setup.InvalidConstraint('constraints', `"${name}" is taken; rename it`)
      this.types.set(name, typeOfDefined(constraint))
    }
  }

  /** Whether a node, or any below it, has a constraint. */
  readonly isIn = hasConstraints

  of(node: SchemaNode, where = ''): readonly Constraint[] {
    return cached(this.uses, node, () =>
      toList(node.raw['x-constraints']).map((use) => this.compile(use, placeOf(where, node)))
    )
  }

  /** Stops start-up for a constraint that is wrong, or that stands where it could never judge a value. */
  verify(root: SchemaNode, where: string): void {
    if (this.verified.has(root) || !hasConstraints(root)) return
    for (const node of closure([root], (next) => next.subschemas)) {
      this.of(node, where)
      const tests = [
        node.not,
        node.contains?.node,
        node.propertyNames,
        ...node.forks.map((f) => f.keyword === 'if' && f.test)
      ]
      // A shared schema may carry its constraints anywhere; one written in place was meant to count there.
      const inline = (next: SchemaNode): SchemaNode[] =>
        next.subschemas.filter((inner) => !next.refs.includes(inner) && inner.ids.length === 0)
      const roots = tests.filter((test): test is SchemaNode => !!test && test.ids.length === 0)
      const idle = [...closure(roots, inline)].find((inner) => this.of(inner, where).length > 0)
      if (idle === undefined) continue
      const problem = 'constraints do not count under if, not, contains or propertyNames; use standard keywords there'
      throw new setup.InvalidConstraint(placeOf(where, idle), problem)
    }
    this.verifyTypes(Shape.of([root]), 0, new Set(), where)
    this.verified.add(root)
  }

  /** Visits each shape with one branch at a time, which meets every constraint beside the types around it. */
  private verifyTypes(shape: Shape, firstFork: number, seen: Set<string>, where: string): void {
    if (seen.has(shape.key) || !shape.parts.some(hasConstraints)) return
    seen.add(shape.key)
    for (const part of shape.parts) {
      for (const constraint of this.of(part)) expectJudgeable(constraint, shape, placeOf(where, part))
    }
    const others = shape.parts.flatMap((part) => [
      ...part.patternProperties.map(({ node }) => node),
      ...[part.additionalProperties, part.unevaluatedProperties, part.unevaluatedItems].filter((node) => !!node)
    ])
    for (const child of [...shape.properties.values(), ...shape.items, ...others.map((node) => Shape.of([node]))]) {
      this.verifyTypes(child, 0, seen, where)
    }
    for (const branch of shape.forks.slice(firstFork).flatMap(branchesOf)) {
      this.verifyTypes(shape.and(branch), shape.forks.length, seen, where)
    }
  }

  private compile(use: unknown, where: string): Constraint {
    const entry: Fields = isRecord(use) ? use : { name: use }
    const { name, groups, message, ...given } = Object.fromEntries(
      Object.entries(entry).filter(([, v]) => v !== undefined)
    )
    if (typeof name !== 'string') {
      throw new setup.InvalidConstraint(where, 'write each as "Name", { "name": "Name" }, or a call such as NotNull()')
    }
    const type = this.types.get(name)
    if (type === undefined) throw new setup.UnknownConstraint(where, name, didYouMean(name, this.types.keys()))
    const { attributes = Object.fromEntries(Object.keys(given).map((key) => [key, a.anything])), defaults = {} } = type
    const required = Object.keys(attributes).filter((key) => !(key in defaults))
    let test: Test
    try {
      expectKeys(name, { ...given, groups, message }, { ...attributes, groups: a.names, message: a.string }, required)
      test = type.test({ ...defaults, ...given }, (source, flags) => this.engine.pattern(source, flags))
    } catch (cause) {
      const problem = messageOf(cause).replace(/\.$/, '')
      throw new setup.InvalidConstraint(where, problem.startsWith(name) ? problem : `${name}: ${problem}`, { cause })
    }
    const own = toList(groups as string[] | undefined)
    this.groups.expectPlain(own, where)
    const rejection = { ...constraintRejection(name, type, given, name), message: message as string | undefined }
    return {
      type,
      types: type.types ? new Set(type.types) : ANY_TYPE,
      groups: own.length > 0 ? own : DEFAULT_GROUPS,
      test,
      rejection,
      standIns: {
        required: { ...rejection, keywords: ['required', name] },
        type: { ...rejection, keywords: ['type', name] }
      }
    }
  }
}

function expectJudgeable({ type, types, rejection }: Constraint, shape: Shape, where: string): void {
  const misfit = shape.types === ANY_TYPE ? undefined : namedTypes(shape.types).find((named) => !types.has(named))
  if (misfit !== undefined) {
    const problem = `${rejection.code} cannot check the type ${misfit}; move it to a schema of type ${[...types].join(' or ')}`
    throw new setup.InvalidConstraint(where, problem)
  }
  const isNull = namedTypes(shape.types).length === 0
  if (type.temporal && !isNull && !shape.widest.parts.some((part) => DATE_FORMATS.includes(part.raw.format))) {
    throw new setup.InvalidConstraint(where, `${rejection.code} needs the format date, date-time or date-time-local`)
  }
}

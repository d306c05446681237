import { deepCopy, type Fields, isContainer, isInheritedKey } from '../base/values.js'
import { Binder, type BindingStep } from '../binding/binder.js'
import { keepsOtherKeys } from '../binding/strip-all.js'
import type { Judge, Verdict } from '../schema/judge.js'
import { branchesOf, type SchemaNode } from '../schema/node.js'
import { FILL, TESTS } from '../schema/own-keywords.js'
import { Shape, soleBranch } from '../schema/shape.js'
import type { AjvSchema, Verdicts } from '../schema/verdicts.js'
import { type Pass, testOf } from './pass.js'

/** Shared schemas are spelled out, so without a limit the code could grow exponentially. */
const MAX_SHAPES = 600

class Unprovable extends Error {}

/**
 * Writes the fast path's verdict, from the binder's steps and the pass's constraints. In one pass it fills in defaults,
 * and says yes only if the value is valid and binding would change nothing else in it.
 */
export class Proof {
  private count = 0

  constructor(
    private readonly verdicts: Verdicts,
    private readonly judge: Judge,
    /** None where the constraints are left to the walk. */
    private readonly pass: Pass | undefined,
    /** The value is text that has been bound already. */
    private readonly isBound: boolean,
    private readonly canTake: (step: BindingStep) => boolean = () => true
  ) {}

  /** None for a schema of which this cannot be proved. */
  compile(step: BindingStep): Verdict | undefined {
    const [root] = step.shape.parts as [SchemaNode]
    try {
      this.expect([step, ...this.childrenOf(step)].every(this.canTake))
      if (!this.isPlain(step)) return this.verdicts.compileSchema(this.of(step))
    } catch (error) {
      if (error instanceof Unprovable) return undefined
      throw error
    }
    if (!root.recursive) return this.verdicts.of(root)
    return function (value) {
      return this.accepts(root, value, 0)
    }
  }

  private childrenOf({ shape, settings }: BindingStep): BindingStep[] {
    return [...shape.properties.values()].map(settings.stepOf)
  }

  private expect(condition: unknown): void {
    if (!condition) throw new Unprovable()
  }

  /** The schema's own verdict says it all. */
  private isPlain({ shape, mayChange, settings }: BindingStep): boolean {
    const mayStrip = settings.stripsAll && shape.parts.length > 0
    return (this.isBound || !(mayChange || mayStrip)) && !this.pass?.step(shape).hasChecks
  }

  private of(step: BindingStep): AjvSchema {
    const { shape, settings, converter } = step
    const asWritten = (): AjvSchema => ({
      allOf: [true, ...shape.roots!.map((root) => this.verdicts.childSchema(root))]
    })
    if (this.isPlain(step) || shape.parts.some((part) => part.never)) return asWritten()
    this.expect(++this.count <= MAX_SHAPES && this.canTake(step) && !shape.recursive && !shape.binary)
    this.expect(converter.form === undefined && settings.stepOf(shape.nonNull).aliases === undefined)
    const solid = shape.nonNull
    const open = solid.forks.filter((fork) => !solid.parts.includes(soleBranch(fork)!) || 'discriminator' in fork)
    this.expect(!open.flatMap(branchesOf).some((branch) => this.pass?.step(Shape.alone(branch)).hasChecks))
    const tests: unknown[] = (this.pass?.step(solid).constraints ?? []).map((one) => testOf(one, solid))
    if (!this.isBound && (settings.trim || !converter.keepsValid))
      tests.push((value: unknown) => this.keeps(step, value))
    const refusesNull = this.pass?.step(shape.widest).presence[0] ?? converter.changesNull
    const also = [{ [TESTS]: tests }, !refusesNull || { not: { type: 'null' } }]
    if (!shape.types.has('object') && !shape.types.has('array')) return { allOf: [asWritten(), ...also] }

    this.expect(open.length === 0 && (this.isBound || converter.keepsValid))
    const container = { allOf: [...this.members(settings.stepOf(solid)), ...also] }
    if (solid === shape) return container
    return {
      if: { type: 'null' },
      then: shape.roots!.every((root) => this.judge.accepts(root, null, 0)) && also[1],
      else: container
    }
  }

  private keeps(step: BindingStep, value: unknown): boolean {
    const binder = new Binder(this.judge, step.shape)
    return isContainer(value) || (binder.bind(step, value, 1) === value && !binder.hasUnconverted)
  }

  private members({ shape, settings }: BindingStep): AjvSchema[] {
    const { parts, items } = shape
    this.expect(!shape.hasUnevaluated && items.length === 1 && parts.every((part) => !part.patternProperties[0]))
    const properties: Fields = {}
    const defaults: [string, () => unknown][] = []
    const required: string[] = []
    for (const [key, child] of shape.properties) {
      const step = settings.stepOf(child)
      this.expect(!isInheritedKey(key))
      properties[key] = this.of(step)
      if (this.pass?.step(child).needsValue) required.push(key)
      if (this.isBound || step.default === undefined) continue
      // The full check may follow, and must then find nothing to change in a default.
      this.expect(new Binder(this.judge, child).bind(step, step.default, 1) === step.default)
      defaults.push([key, () => deepCopy(step.default)])
    }
    const others = settings.stepOf(Shape.of(parts.flatMap((part) => part.additionalProperties ?? [])))
    const isClosed = !this.isBound && settings.stripsAll && !keepsOtherKeys(shape)
    const members: Fields = { required, properties }
    if (isClosed || others.shape.parts.length > 0) members.additionalProperties = !isClosed && this.of(others)
    if (items[0]!.parts.length > 0) members.items = this.of(settings.stepOf(items[0]!))
    // Last, as `uniqueItems` and the like must see the members' defaults.
    return [{ [FILL]: defaults }, members, ...parts.map((part) => this.verdicts.schemaOf(withoutMembers(part)))]
  }
}

function withoutMembers(node: SchemaNode): SchemaNode {
  const members = { properties: new Map(), additionalProperties: undefined, items: undefined }
  return Object.assign(node.copy(), members, { refs: [], allOf: [], forks: [] })
}

import { asServerError, failure, messageOf, setup } from '../base/errors.js'
import { isThenable } from '../base/values.js'
import { Binder } from '../binding/binder.js'
import { BindingPlan } from '../binding/plan.js'
import { Explainer } from '../check/explainer.js'
import { Findings, Origin, type Source } from '../check/findings.js'
import { Pass } from '../check/pass.js'
import type { Place } from '../check/place.js'
import { MISSING, NULL } from '../check/standard.js'
import { Walk } from '../check/walk.js'
import { type Complaint, ownComplaint } from '../constraints/complaint.js'
import { type Judge, TooDeep, type Verdict } from '../schema/judge.js'
import { idThroughRefs, simpleName } from '../schema/names.js'
import { closure, type SchemaNode } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import { selectValidators, supportsSource } from '../validators/lookup.js'
import type { Validator } from '../validators/types.js'
import type { Engine } from './engine.js'
import { Context, invoke, placesOf } from './invoke.js'
import type { FullRule } from './rule.js'
import type { Session, Work } from './session.js'

export interface SourceSpec {
  readonly source: Source
  /** The `objectName`, where neither the rule nor the schema gives one. */
  readonly label: string
  readonly node: SchemaNode | undefined
  readonly rule: FullRule
  readonly registered: readonly Validator[]
  readonly where: string
}

type Targets = readonly (readonly Place[])[]
const NO_TARGETS: Targets = []

export function objectNameOf(node: SchemaNode | undefined, label: string): string {
  const id = idThroughRefs(node)
  const name = id && simpleName(id)
  return name ? name.charAt(0).toLowerCase() + name.slice(1) : label
}

/** All that can be worked out at start-up about one source of one route. */
export class SourcePlan {
  readonly source: Source
  readonly node: SchemaNode | undefined
  readonly shape: Shape
  readonly rule: FullRule
  readonly objectName: string
  private readonly passes: readonly Pass[]
  private readonly hasLaterWork: boolean
  /** Set where Ajv's verdict is all that a valid JSON value needs. */
  private readonly soleVerdict: Verdict | undefined
  private readonly json: BindingPlan
  private readonly text: BindingPlan

  constructor(
    private readonly engine: Engine,
    { source, label, node, rule, registered, where }: SourceSpec
  ) {
    this.source = source
    this.node = node
    this.rule = rule
    this.shape = Shape.of(node ? [node] : [])
    this.objectName = rule.name ?? objectNameOf(node, label)
    const named = [...rule.validators, ...rule.defaultValidators].filter((one) => supportsSource(one, this.shape))
    const selections = selectValidators(node, named, rule.lookup && node ? registered : [], where)
    for (const { validator } of selections) engine.groups.expectPlain(validator.groups ?? [], where)
    if (node !== undefined) compile(engine, node, where)
    const catalogue = rule.schema ? engine.constraints : undefined
    this.passes = engine.groups
      .stages(rule.groups, where)
      .map((stage) => new Pass(stage, this.shape, selections, catalogue))
    this.json = new BindingPlan(this.shape, rule, 'json', engine.secrets)
    const textWire = source === 'headers' || source === 'params' ? 'commaText' : 'text'
    this.text = new BindingPlan(this.shape, rule, textWire, engine.secrets)
    this.hasLaterWork = this.passes.length > 1 || this.passes[0]!.validators.length > 0
    const isIdle = this.json.root.idle && !this.passes[0]!.root.busy && !this.hasLaterWork
    this.soleVerdict = node && rule.schema && isIdle && !node.recursive ? engine.verdicts.of(node) : undefined
  }

  /** As `check`, for a caller that wants only the bound value. Most values then leave no findings behind. */
  bind(given: unknown, wire: 'json' | 'text', session: Session): unknown {
    let verdict: boolean | undefined
    if (this.soleVerdict !== undefined && wire === 'json' && given !== undefined) {
      try {
        verdict = this.soleVerdict.call(this.engine.judgeOf(given), given)
      } catch {
        // `check` meets the same fault, and knows what to make of it.
      }
    }
    return verdict ? given : this.check(given, wire, session, verdict).value
  }

  /** Binds a value and checks it against the schema. Its validators are left in `session.later`. */
  check(given: unknown, wire: 'json' | 'text', session: Session, verdict?: boolean): Findings {
    const { engine, rule, node, shape } = this
    const findings = new Findings(this.source, this.objectName, shape, given, session)
    session.sources.push(findings)
    if (given === undefined || (given === null && !rule.schema && !shape.types.has('null'))) {
      this.refuse(findings, given === null ? NULL : MISSING)
      return findings
    }
    const judge = engine.judgeOf(given)
    const pass = this.passes[0]!
    let targets = NO_TARGETS
    try {
      const binding = wire === 'json' ? this.json : this.text
      if (!binding.root.idle)
        judge.root = findings.value = new Binder(binding, judge).bind(binding.root, given, 0) ?? given
      const isRefused = rule.schema && node !== undefined && !(verdict ?? judge.accepts(node, findings.value, 0))
      const explains = isRefused || (!rule.schema && wire !== 'json')
      if (explains || pass.root.busy) {
        const explainer = explains
          ? new Explainer(findings, judge, engine.ajv, wire !== 'json' || rule.coerce)
          : undefined
        targets = this.walk(pass, findings, judge, session, explainer)
      }
      // Ajv's verdict stands even if the walk cannot say why, as with a keyword of the app's that has a memory.
      if (isRefused && !session.full && !findings.failedIn([])) this.refuse(findings, ownComplaint('Invalid', 'schema'))
    } catch (error) {
      this.refuseTooDeep(findings, error)
    }
    if (this.hasLaterWork) (session.later ??= []).push(this.finish(findings, targets, session))
    return findings
  }

  private walk(pass: Pass, findings: Findings, judge: Judge, session: Session, explainer?: Explainer): Targets {
    const walk = new Walk(pass, findings, judge, session, explainer, !this.rule.schema)
    if (!session.full) walk.visit(pass.root, findings.root)
    return walk.targets
  }

  private refuse(findings: Findings, complaint: Complaint): void {
    const { root } = findings
    findings.add({ complaint, place: root, owner: root, origin: Origin.Schema, groups: undefined })
    findings.abandoned = true
  }

  private refuseTooDeep(findings: Findings, error: unknown): void {
    if (error instanceof failure.TooLarge) throw error
    if (!(error instanceof TooDeep)) throw asServerError(error)
    this.refuse(findings, ownComplaint('MaxDepth', 'maxDepth', { max: this.engine.limits.depth }))
  }

  /** The first pass's validators, then each further step of a sequence. */
  private *finish(findings: Findings, targets: Targets, session: Session): Work {
    const context = new Context(session, this.rule.groups)
    for (const pass of this.passes) {
      if (pass !== this.passes[0]) {
        if (findings.failedIn(pass.stage.after)) continue
        try {
          const judge = this.engine.judgeOf(findings.value)
          targets = pass.root.busy ? this.walk(pass, findings, judge, session) : NO_TARGETS
        } catch (error) {
          this.refuseTooDeep(findings, error)
        }
      }
      for (const [index, selection] of pass.validators.entries()) {
        const places = placesOf(selection, targets[index] ?? [], findings.root)
        for (let at = 0; at < places.length; at++) {
          if (session.full || findings.abandoned) return
          try {
            const result = invoke(selection, places[at]!, findings, context)
            if (isThenable(result)) yield result
          } catch (error) {
            throw asServerError(error)
          }
        }
      }
    }
  }
}

function compile(engine: Engine, node: SchemaNode, where: string): void {
  engine.constraints.verify(node, where)
  try {
    engine.verdicts.of(node)
    // A branch is also judged on its own, where a `$data` pointer may find no parent: better to learn that now.
    if (engine.ajv.options.$data) {
      for (const { forks, not } of closure([node], (next) => next.subschemas)) {
        const tests = forks.flatMap((fork) => (fork.keyword === 'if' ? [fork.test] : fork.branches))
        for (const test of not ? [not, ...tests] : tests) engine.verdicts.of(test)
      }
    }
  } catch (cause) {
    throw new setup.InvalidSchema(where, `Ajv refuses the schema (${messageOf(cause)})`, { cause })
  }
}

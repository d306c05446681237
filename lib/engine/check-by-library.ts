import { isContainer, isStream, isThenable } from '../base/values.js'
import { TEXT_KEYWORDS } from '../binding/library.js'
import { BindingResult, type Subject, type Violation } from '../check/binding-result.js'
import { FaultReporter } from '../check/issues.js'
import type { Pass } from '../check/pass.js'
import { Place } from '../check/place.js'
import { QuotedSecrets } from '../check/quoted-secrets.js'
import { type Targets, Walk } from '../check/walk.js'
import { ownRejection } from '../constraints/rejection.js'
import type { Fault, Outcome } from '../libraries/adapter.js'
import { HINT } from '../libraries/standard.js'
import { TooDeep } from '../schema/judge.js'
import { reaching, reachesRecursion } from '../schema/node.js'
import type { Library } from '../schema/standard-schema.js'
import type { Selection } from '../validators/lookup.js'
import {
  bind,
  type Checked,
  type Checker,
  checkValue,
  explain,
  type Input,
  judgeFor,
  rejectTooDeep
} from './checker.js'
import { isAllThereIs } from './fast-path.js'
import { expectDepth, following, placeOf, placesFor, watchedBy } from './library-targets.js'
import type { Run } from './run.js'
import type { Planned } from './source-plan.js'

/** Whether the library takes a text that its JSON Schema refuses. A union that fails would otherwise list it. */
function isOverruled({ rejection, place: { value, narrowed } }: Violation, { textTests }: Library): boolean {
  if (typeof value !== 'string' || !TEXT_KEYWORDS.includes(rejection.keywords[0]!)) return false
  const tests = narrowed.nonNull.parts.flatMap(({ raw }) => textTests?.[raw[HINT.text] as number] ?? [])
  return tests.length > 0 && tests.every((test) => test(value))
}

/** Converts a source where its Standard Schema is plain, and then lets the library judge it. */
export function byLibrary(plan: Planned, library: Library): Checker {
  const { engine, shape, passes, rule } = plan
  const node = plan.node!
  const hasConstraints = reaching((one) => engine.constraints.of(one).length > 0)(node)
  const watched = hasConstraints ? 'all' : watchedBy(passes)
  const hasChecks = watched !== undefined
  const parser = library.parser({ useDefaults: rule.useDefaults, readOnly: rule.readOnly, watched })
  const isRecursive = reachesRecursion(node) || library.isRecursive === true
  // Once a secret may have another key, nothing says which value of the output it is.
  const hidesOutput = library.movesValues && plan.secrets !== 'none'
  const ofOutput: Subject = hidesOutput ? { ...plan, secrets: 'all' } : plan
  // Without a JSON Schema no value is shown, but a message is only given up for what may really be a secret.
  const isByName = library.marksNoSecret === true && plan.source !== 'cookies'
  const secrets = isByName ? (engine.isSecret.isIn(node) ? 'some' : 'none') : plan.secrets
  /** What the fast path has found wrong, so that the app's defaults and error functions do not run again. */
  const refusals = new WeakMap<object, Outcome>()

  function accepted(input: Input, { value, trace }: Outcome, run: Run): Checked {
    const result = new BindingResult(ofOutput, value, run)
    if (!hasChecks) return { plan: input.plan, result, targets: undefined }
    // Constraints stand in the JSON Schema of the input, so they judge the value before its transforms.
    const described = hasConstraints ? trace?.described() : undefined
    const before = described ? described.value : library.changesValues ? input.value : value
    const root = new Place(undefined, '', before, shape)
    const parsed = { library, sightings: trace?.sightings() ?? [], root, whole: result.root }
    const find = (pass: Pass<Selection>): Targets => {
      const judge = following(engine.judgeOf(before), described?.branches ?? new Map())
      const walker = new Walk(pass, result, judge, undefined, false)
      if (hasConstraints) walker.visit(pass.root, root)
      return { ...walker.targets, validators: pass.validators.map((one) => placesFor(one, parsed)) }
    }
    return { plan: input.plan, result, targets: find(passes[0]!), find }
  }

  function explainFaults(input: Input, faults: Iterable<Fault>, run: Run): Checked {
    const before = run.count
    const checked = checkValue(input, run, (result, judge) => {
      judge.root = result.value = bind(input, judge, input.plan.rule.useDefaults).value
      return explain(input, result, judge)
    })
    const { result } = checked
    const found = result.violations.splice(0)
    run.count = before
    const ofSchema = found.filter((one) => one.groups === undefined && !isOverruled(one, library))
    const quoted = new QuotedSecrets(result, secrets, hidesOutput)
    const showsSecret = (message: string, fault: Fault, sent: Place): boolean =>
      quoted.areIn(message, fault, sent) && !library.hasFixedMessage?.(message)
    new FaultReporter(result, ofSchema, hidesOutput, showsSecret).addAll(faults)
    for (const violation of found) if (violation.groups !== undefined) result.add(violation)
    if (result.violations.length === 0) result.reject(ownRejection('Invalid', 'schema'))
    return checked
  }

  function refused(input: Input, { faults, trace }: Outcome, run: Run): Checked {
    const checked = explainFaults(input, faults!, run)
    const { result } = checked
    if (trace === undefined || hidesOutput || library.changesValues || run.isFull) {
      // Validators are typed for the library's output, and only an input that it would not change can stand for that.
      result.isIncomplete ||=
        library.changesValues ||
        hidesOutput ||
        result.violations.some(
          ({ place, rejection }) => !place.hasWrongType && /^(?:typeMismatch|NotNull)$/.test(rejection.code)
        )
      return checked
    }
    const sightings = trace.sightings()
    const parsed = { library, sightings, root: result.root, whole: placeOf(sightings[0]!, result.root) }
    const find = (pass: Pass<Selection>): Targets => ({
      // Only this pass has walked the value.
      asyncConstraints: (pass === passes[0] && checked.targets?.asyncConstraints) || [],
      validators: pass.validators.map((one) => placesFor(one, parsed))
    })
    return { ...checked, targets: find(passes[0]!), find }
  }

  function prove(value: unknown): unknown {
    const outcome = parser.parse(value, false) as Outcome
    if (outcome.faults && isContainer(value)) refusals.set(value, outcome)
    return outcome.value
  }

  function takeRefusal(value: unknown): Outcome | undefined {
    if (!isContainer(value)) return undefined
    const outcome = refusals.get(value)
    refusals.delete(value)
    return outcome
  }

  function check(input: Input, run: Run): Checked | PromiseLike<Checked> {
    if (isStream(input.value)) return checkValue(input, run, () => undefined)
    const onThrow = (error: unknown): Checked => {
      const result = new BindingResult(plan, input.value, run)
      const isOverflow = error instanceof RangeError && error.message.includes('call stack')
      rejectTooDeep(plan, result, isOverflow ? new TooDeep() : error)
      return { plan: input.plan, result, targets: undefined }
    }
    try {
      const judge = judgeFor(plan, input.value, input.encoding, input.headers)
      // The library fills in its own defaults.
      const { value } = bind(input, judge, false)
      if (isRecursive) expectDepth(reachesRecursion(node) ? shape : undefined, value, judge, 0)
      const onOutcome = (outcome: Outcome): Checked =>
        (outcome.faults ? refused : accepted)({ ...input, value }, outcome, run)
      const pending = takeRefusal(input.value) ?? parser.parse(value, run.canWait)
      return isThenable(pending) ? Promise.resolve(pending).then(onOutcome).catch(onThrow) : onOutcome(pending)
    } catch (error) {
      return onThrow(error)
    }
  }

  return {
    check,
    changesInPlace: false,
    fastPath(encoding) {
      const step = plan.binding(encoding, false)
      const isUnchanged = encoding === 'text' || !(step.mayChange || step.settings.stripsAll)
      if (!parser.neverWaits || !isUnchanged || isRecursive || hasChecks || !isAllThereIs(plan)) return undefined
      return { step, prove, isComplete: true }
    }
  }
}

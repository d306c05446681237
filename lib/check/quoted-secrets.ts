import { isContainer, isFieldPart, isFile, isList } from '../base/values.js'
import type { Fault } from '../libraries/adapter.js'
import { visibleMember } from '../schema/secrets.js'
import type { Shape } from '../schema/shape.js'
import type { BindingResult, Subject } from './binding-result.js'
import type { Place } from './place.js'
import { isStrayKey, isStrayValue } from './strays.js'

// A library's message is made by a function that has seen the value. These find out whether it shows a secret.

const [MAX_LEVELS, MAX_SECRETS] = [64, 1000]

/** A very short text could be there by chance, unless it is in quotes. */
function quotes(message: string, secret: string): boolean {
  const forms = secret.length > 2 ? [secret] : [`"${secret}"`, `'${secret}'`]
  return [...forms, JSON.stringify(secret)].some((form) => secret !== '' && message.includes(form))
}

export class QuotedSecrets {
  private readonly byPlace = new Map<Place, Set<string> | undefined>()

  constructor(
    private readonly result: BindingResult,
    private readonly secrets: Subject['secrets'],
    /** A secret may have been moved, so a value that was not sent in its place may be one. */
    private readonly hidesOutput: boolean
  ) {}

  /** `place` holds what was sent. */
  areIn(message: string, { isGlobal, problem, value }: Fault, place: Place): boolean {
    // A global function may be handed any parent of the place. An unknown key's issue is about its object.
    const seen = isGlobal ? this.result.root : problem.kind === 'unknownKey' ? (place.parent ?? place) : place
    if (!this.byPlace.has(seen)) this.byPlace.set(seen, this.secretsIn(seen.value, this.shapeAt(seen)))
    const isMoved = this.hidesOutput && this.secrets !== 'none' && place.value === undefined
    const judged = isContainer(value) ? [] : this.secretsIn(value, isMoved ? undefined : this.shapeAt(place))
    const sent = this.byPlace.get(seen)
    if (sent === undefined || judged === undefined) return true
    // The reply names the field anyway, so the password "password" does not silence "password is too common".
    const name = seen === place && !isGlobal ? String(place.key).toLowerCase() : ''
    return [...sent, ...judged].some((secret) => quotes(message, secret) && !name.includes(secret.toLowerCase()))
  }

  /** None for a secret. */
  private shapeAt({ parent, key, shape }: Place): Shape | undefined {
    const { isSecret } = this.result.run
    if (this.secrets === 'all' || isSecret(undefined, shape)) return undefined
    return parent ? visibleMember(this.shapeAt(parent), key, isSecret) : shape
  }

  /** None where there is too much to search for. */
  private secretsIn(whole: unknown, wholeShape: Shape | undefined): Set<string> | undefined {
    const found = new Set<string>()
    const hidesStrays = this.secrets !== 'none'
    const search = (value: unknown, given: Shape | undefined, level: number): boolean => {
      if (isFile(value)) return true
      if (isFieldPart(value)) return search(value.value, given, level)
      const shape = given && hidesStrays && isStrayValue(value, given) ? undefined : given
      if (!isContainer(value)) {
        if (shape === undefined && /string|number|bigint/.test(typeof value)) found.add(String(value))
        return found.size <= MAX_SECRETS
      }
      const members = isList(value) ? [...value.entries()] : Object.entries(value)
      return members.every(([key, member]) => {
        if (hidesStrays && given && isStrayKey(key, value, given)) found.add(String(key))
        return level < MAX_LEVELS && search(member, visibleMember(shape, key, this.result.run.isSecret), level + 1)
      })
    }
    return search(whole, wholeShape, 0) ? found : undefined
  }
}

export interface HttpRequest {
  readonly method: string
  /** With the query, and percent-encoded. */
  readonly path: string
  readonly headers: Readonly<Record<string, string>>
  readonly body?: string
}

/** One request, and what it tests. */
export interface Probe {
  /** Such as `PUT /owners/{id}`. */
  readonly route: string
  /** Such as `address.city`. Empty if the probe is about the whole request. */
  readonly field: string
  /** What is done to the field, in words that do not depend on it: `null`, `above the maximum`. */
  readonly change: string
  /** By the annotations. Left out where they do not say. */
  readonly isValid?: boolean
  /** The route's constraints and validators that `import` leaves as stubs. */
  readonly stubs: readonly string[]
  readonly request: HttpRequest
}

/** The `change` of each route's first probe. */
export const VALID = 'a valid request'
/** The `change` that adds an optional field to that request. */
export const VALID_VALUE = 'a valid value'

export interface Reply {
  /** 0 if there was no reply. */
  readonly status: number
  /** The media type, without its parameters. */
  readonly type: string
  readonly location?: string
  readonly body: string
  /** When it arrived, in milliseconds. */
  readonly at: number
  /** Why it is not complete. */
  readonly problem?: string
}

export interface Exchange {
  readonly probe: Probe
  readonly reply: Reply
}

export function isRead({ method }: HttpRequest): boolean {
  return method === 'GET' || method === 'HEAD'
}

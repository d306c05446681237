/// <reference lib="dom" preserve="true" />
/// <reference lib="dom.iterable" />

// This entry imports nothing, so a page can load it as it is.

/**
 * Messages by field, such as `lines[0].sku`. Those that belong to no field are under `''`.
 *
 * @example
 * const { email = [] }: FieldErrors = fieldErrors(body)
 */
export type FieldErrors = Partial<Record<string, string[]>>

type Json = Partial<Record<string, unknown>>

function firstText(...values: unknown[]): string | undefined {
  return values.find((value) => typeof value === 'string')
}

function fieldAt(pointer: string): string {
  const keys = decodeURIComponent(pointer).split('/').slice(1)
  const parts = keys.map((key) => (/^\d+$/.test(key) ? `[${key}]` : `.${key.replace(/~1/g, '/').replace(/~0/g, '~')}`))
  return parts.join('').replace(/^\./, '')
}

/**
 * Reads an error body in any built-in format. An error without a list, such as a 500, gives its message under `''`.
 *
 * @example
 * const { email } = fieldErrors(await response.json()) // ['is already in use']
 */
export function fieldErrors(body: unknown): FieldErrors {
  const { errors, status, statusCode, detail, message, title, error } = (body ?? {}) as Json
  if (!(Number(status ?? statusCode) >= 400)) return {}
  if (!Array.isArray(errors) || errors.length === 0) return { '': [firstText(detail, message, title, error) ?? ''] }
  // A Map, since a field may be named `__proto__`.
  const messages = new Map<string, string[]>()
  for (const one of errors as Json[]) {
    const field = firstText(one.field) ?? fieldAt(firstText(one.pointer) ?? '')
    messages.set(field, [...(messages.get(field) ?? []), firstText(one.defaultMessage, one.detail, one.code) ?? ''])
  }
  return Object.fromEntries(messages)
}

/** The same for `a.b`, `a[b]` and `a[b][]`. */
function pathOf(name: string): string {
  return (name.match(/[^.[\]]+/g) ?? []).join('.')
}

function inputsFor(field: string, inputs: HTMLInputElement[]): HTMLInputElement[] {
  const named = (path: string): HTMLInputElement[] => inputs.filter(({ name }) => path && pathOf(name) === path)
  const exact = named(pathOf(field))
  // The items of a list can come from inputs that share the list's name.
  return exact.length > 0 ? exact : named(pathOf(field).replace(/\.\d+$/, ''))
}

function setDescribedBy(input: Element, change: (ids: string[]) => string[]): void {
  const ids = change(input.getAttribute('aria-describedby')?.match(/\S+/g) ?? [])
  if (ids.length > 0) input.setAttribute('aria-describedby', ids.join(' '))
  else input.removeAttribute('aria-describedby')
}

let lastId = 0

/** Returns the function that takes the messages away again. */
function mark(inputs: HTMLInputElement[], messages: Set<string>): () => void {
  const last = inputs[inputs.length - 1]!
  const note = last.ownerDocument.createElement('span')
  note.className = 'field-error'
  // The reply's language may run the other way than the page's.
  note.dir = 'auto'
  note.id = `field-error-${++lastId}`
  note.textContent = [...messages].join('; ')
  // Inside a label, the message would become part of the input's name.
  const anchor = last.closest('label') ?? [...(last.labels ?? [])].find((one) => one === last.nextElementSibling)
  ;(anchor ?? last).after(note)
  const clear = (): void => {
    if (note.parentNode === null) return
    note.remove()
    for (const input of inputs) {
      input.removeAttribute('aria-invalid')
      setDescribedBy(input, (ids) => ids.filter((id) => id !== note.id))
      input.removeEventListener('input', clear)
    }
    last.form?.removeEventListener('reset', clear)
  }
  for (const input of inputs) {
    input.setAttribute('aria-invalid', 'true')
    setDescribedBy(input, (ids) => [...ids, note.id])
    input.addEventListener('input', clear)
  }
  last.form?.addEventListener('reset', clear)
  return clear
}

const shown = new WeakMap<HTMLFormElement, (() => void)[]>()

/**
 * Replaces a form's messages by those of a reply, and focuses the first input that has one. A message goes away when
 * its input changes. Returns the messages that match no input.
 *
 * @example
 * const others = showErrors(form, await response.json())
 */
export function showErrors(form: HTMLFormElement, body: unknown): FieldErrors {
  for (const clear of shown.get(form) ?? []) clear()
  // An input named "elements" hides the form's own property.
  const elements = [...Reflect.get(HTMLFormElement.prototype, 'elements', form)] as HTMLInputElement[]
  const inputs = elements.filter(({ name, type }) => name && type !== 'hidden')
  const groups = new Map<HTMLInputElement, [inputs: HTMLInputElement[], messages: Set<string>]>()
  const others = Object.entries(fieldErrors(body)).filter(([field, messages = []]) => {
    const matching = inputsFor(field, inputs)
    const [first] = matching
    if (first) groups.set(first, [matching, new Set([...(groups.get(first)?.[1] ?? []), ...messages])])
    return !first
  })
  const clears = [...groups.values()].map((group) => mark(...group))
  shown.set(form, clears)
  inputs.find((input) => groups.has(input))?.focus()
  return Object.fromEntries(others)
}

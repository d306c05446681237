/** As `java.beans.Introspector` does it: `Name` gives `name`, and `URL` stays. */
export function decapitalize(name: string): string {
  return /^\p{Lu}{2}/u.test(name) ? name : name.charAt(0).toLowerCase() + name.slice(1)
}

/** Jackson 2 lowers all leading capitals: `getURLPath` gives `urlpath`. */
export function lowerLeadingCapitals(name: string): string {
  return name.replace(/^\p{Lu}+/u, (capitals) => capitals.toLowerCase())
}

/** Jackson 3 goes by the field, so that Lombok's `getXRay` belongs to `xRay`. */
export function nameLikeField(name: string, hasField: (name: string) => boolean): string {
  return [decapitalize(name), name.charAt(0).toLowerCase() + name.slice(1), name].find(hasField) ?? decapitalize(name)
}

/** A run of capitals is one word, so `userID` gives `user_id`, and `theURLPath` gives `the_urlpath`. */
function snakeCase(name: string): string {
  return name
    .replace(/^_/, '')
    .replace(/(?<=[^\p{Lu}_])\p{Lu}/gu, '_$&')
    .toLowerCase()
}

/** Here the last capital of a run starts a new word: `theURLPath` gives `the-url-path`. */
function separated(name: string, separator: string): string {
  return name.replace(/(?<=\P{Lu})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\P{Lu})/gu, separator).toLowerCase()
}

export type NamingStrategy = (name: string) => string

const STRATEGIES = new Map<string, NamingStrategy>([
  ['lowercamelcase', (name) => name],
  ['uppercamelcase', (name) => name.charAt(0).toUpperCase() + name.slice(1)],
  ['snakecase', snakeCase],
  ['uppersnakecase', (name) => snakeCase(name).toUpperCase()],
  ['lowercase', (name) => name.toLowerCase()],
  ['kebabcase', (name) => separated(name, '-')],
  ['lowerdotcase', (name) => separated(name, '.')]
])

/** One of Jackson's, by its constant (`SNAKE_CASE`) or its class (`PropertyNamingStrategies$SnakeCaseStrategy`). */
export function namingStrategy(name: string): NamingStrategy | undefined {
  const short = name.replace(/^(?:com\.fasterxml|tools)\.jackson\..*[.$]/, '')
  return STRATEGIES.get(short.toLowerCase().replace(/_|strategy$/g, ''))
}

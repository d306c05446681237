import { cached } from '../../base/values.js'
import type { Todo, TodoKind } from './types.js'

/** A class, or one of its members. */
export interface Site {
  readonly javaName: string
  readonly member?: string
}

/** Collects what cannot be translated, each once. Java's names and code in a text are in backticks. */
export class Todos {
  private readonly bySite = new Map<string, Map<string, Todo>>()

  add(kind: TodoKind, { javaName, member }: Site, text: string): void {
    cached(this.bySite, `${javaName} ${member}`, () => new Map()).set(text, { kind, javaName, member, text })
  }

  at({ javaName, member }: Site): Todo[] {
    return [...(this.bySite.get(`${javaName} ${member}`)?.values() ?? [])]
  }

  list(): Todo[] {
    return [...this.bySite.values()].flatMap((todos) => [...todos.values()])
  }
}

/** Text from the jar, as code in Markdown on one line. */
export function code(text: string): string {
  return `\`${
    text
      .replaceAll('`', "'")
      .replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ')
      .trim() || '?'
  }\``
}

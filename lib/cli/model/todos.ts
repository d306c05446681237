import type { Todo, TodoKind } from './types.js'

/** A class, or one of its members. */
export interface Site {
  readonly javaName: string
  readonly member?: string
}

/** Collects what cannot be translated, each once. Java's names and code in a text are in backticks. */
export class Todos {
  private readonly items = new Map<string, Todo>()

  add(kind: TodoKind, { javaName, member }: Site, text: string): void {
    this.items.set(`${javaName} ${member ?? ''} ${text}`, { kind, javaName, member, text })
  }

  list(): Todo[] {
    return [...this.items.values()]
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

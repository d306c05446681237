import { cached } from '../../base/values.js'
import { code } from '../model/todos.js'
import type { Todo, TodoKind } from '../model/types.js'

/** In the order in which to work through them. */
const SECTIONS: Readonly<Record<TodoKind, readonly [title: string, introduction: string]>> = {
  security: ['Security', 'None of this was imported. Port it before you port a handler.'],
  constraint: ['Constraints', 'A constraint that was not translated throws, so a request that reaches it gets a 500.'],
  validator: ['Validators', 'Each stub in `validators.mts` throws until you port it.'],
  later: [
    'Checks after the controller',
    'Java makes these checks while a handler runs. To keep one, call `app.validateValue` in the handler.'
  ],
  deserializer: [
    'Deserializers and converters',
    "The service's own code reads these values, and that code was not read."
  ],
  advice: [
    'Error replies',
    "`app.addExceptionHandler` takes the name of one of Spring's exceptions, such as `'MethodArgumentNotValidException'`, or an error class of your own."
  ],
  binding: ['Binding', 'These values reach a handler differently than in Java.'],
  route: ['Routes', 'These routes are missing, or differ from what Spring serves.'],
  setting: ['Settings', 'Only the settings for paths, errors, messages and binding were copied.'],
  kotlin: ['Kotlin', "Kotlin's classes were read as far as their annotations go."]
}

function groupBy(todos: readonly Todo[], keyOf: (todo: Todo) => string): Map<string, Todo[]> {
  const groups = new Map<string, Todo[]>()
  for (const todo of todos) cached(groups, keyOf(todo), (): Todo[] => []).push(todo)
  return groups
}

/** The members of a class that have the same thing to do share one line. */
function itemsOf(todos: readonly Todo[]): string[] {
  return [...groupBy(todos, ({ text }) => text)].map(([text, same]) => {
    const members = same.flatMap(({ member }) => (member === undefined ? [] : code(member)))
    return `- [ ] ${members.length > 0 ? `${members.join(', ')}: ` : ''}${text}`
  })
}

export function writeTodoList(name: string, todos: readonly Todo[]): { text: string; count: number } {
  const blocks = [
    `# What is left to port from ${code(name)}`,
    'Each handler in `routes/` answers 501 until you port it. This page lists everything else that was not translated, by Java class. ' +
      'What the code of a handler, a service or a setter does is not known, so it can refuse more.'
  ]
  let count = 0
  for (const [kind, [title, introduction]] of Object.entries(SECTIONS)) {
    const byClass = groupBy(
      todos.filter((todo) => todo.kind === kind),
      ({ javaName }) => javaName
    )
    if (byClass.size > 0) blocks.push(`## ${title}`, introduction)
    for (const javaName of [...byClass.keys()].sort()) {
      const items = itemsOf(byClass.get(javaName)!)
      count += items.length
      blocks.push(`### ${code(javaName)}`, items.join('\n'))
    }
  }
  if (count === 0) blocks.push('There is nothing else.')
  return { text: `${blocks.join('\n\n')}\n`, count }
}

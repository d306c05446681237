import type { Classes } from './classes.js'
import type { Components } from './components.js'
import type { Configuration } from './configuration.js'
import type { GroupReader } from './groups.js'
import type { BindingSettings, Version } from './settings.js'
import type { Todos } from './todos.js'

/** What every part of the model's reader needs. */
export interface Context {
  readonly boot: Version
  readonly classes: Classes
  readonly components: Components
  readonly configuration: Configuration
  readonly settings: BindingSettings
  readonly groups: GroupReader
  readonly todos: Todos
}

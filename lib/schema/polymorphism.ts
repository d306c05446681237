import { isRecord } from '../base/values.js'
import { nameOf } from './names.js'
import { closure, SchemaNode, type Union } from './node.js'

// What OpenAPI means by `discriminator` and `nullable`. These change nodes that are linked, but that nothing has read yet.

function partsOf(node: SchemaNode): SchemaNode[] {
  return [...closure([node], (part) => [...part.refs, ...part.allOf])]
}

function tagName({ raw: { discriminator } }: SchemaNode): string | undefined {
  const name = isRecord(discriminator) ? discriminator.propertyName : discriminator
  return typeof name === 'string' ? name : undefined
}

function unionsOf(node: SchemaNode): Union[] {
  return node.forks.filter((fork) => fork.keyword !== 'if')
}

/** A parent may list its children, which each extend it. They then extend what it says apart from that list. */
export function separateParent(parent: SchemaNode): void {
  if (tagName(parent) === undefined) return
  const children = unionsOf(parent).flatMap((union) => union.branches)
  const below = closure(children, (part) =>
    [...part.refs, ...part.allOf, ...unionsOf(part).flatMap((one) => one.branches)].filter((next) => next !== parent)
  )
  const heirs = [...below].filter((part) => part.refs.includes(parent))
  if (heirs.length === 0) return
  const base = Object.assign(parent.copy(), { forks: parent.forks.filter((fork) => fork.keyword === 'if') })
  for (const heir of heirs) heir.refs = heir.refs.map((ref) => (ref === parent ? base : ref))
  const { ids, mapping, serial, raw } = parent
  const forks = unionsOf(parent)
  Object.assign(parent, new SchemaNode({ discriminator: raw.discriminator }, parent.location, parent.role), {
    ...{ serial, ids, mapping, forks, refs: [base], types: base.types, literals: undefined, not: undefined },
    ...{ additionalProperties: undefined, unevaluatedProperties: undefined, propertyNames: undefined }
  })
}

/** The schemas that a branch is only another name for. */
function targetsOf(branch: SchemaNode): SchemaNode[] {
  return [
    ...closure([branch], (node) =>
      node.allOf.length === 1 && node.properties.size === 0 && node.ids.length === 0 ? node.allOf : node.refs
    )
  ]
}

/** A union's discriminator stands beside it, or on a parent that all its branches extend. */
export function readDiscriminators(node: SchemaNode): void {
  node.forks = node.forks.map((fork) => {
    if (fork.keyword === 'if') return fork
    const objects = fork.branches.filter(({ types }) => types?.has('object') ?? true).map(partsOf)
    const isShared = (part: SchemaNode): boolean =>
      objects.length > 1 && objects.every((parts) => parts.some((one) => one.location === part.location))
    const owner = [node, ...(objects[0] ?? []).filter(isShared)].find((one) => tagName(one) !== undefined)
    if (owner === undefined) return fork
    const name = tagName(owner)!
    const listed = partsOf(owner).flatMap((part) =>
      partsOf(part.properties.get(name) ?? part).flatMap((one) => one.literals ?? [])
    )
    const tags = fork.branches.map((branch) => {
      if (branch.types?.has('object') === false) return []
      const targets = targetsOf(branch)
      const mapped = [...(owner.mapping ?? [])].filter(([, to]) => targets.includes(to)).map(([tag]) => tag)
      const named = targets.find((one) => one !== branch || one.ids.length > 0)
      if (mapped.length > 0 || named === undefined) return mapped.length > 0 ? mapped : undefined
      // Where the parent lists the tags, as from a Java enum, they may differ from the names in letter case.
      const own = nameOf(targets.findLast((one) => one.ids.length > 0) ?? named)
      const spelled = listed.filter(
        (one) => typeof one === 'string' && one.replaceAll('_', '').toLowerCase() === own.toLowerCase()
      )
      return listed.length === 0 ? [own] : spelled.length > 0 ? (spelled as string[]) : undefined
    })
    const hasOwnTags = fork.branches.some((branch) =>
      partsOf(branch).some(
        (part) =>
          !isShared(part) &&
          part.properties.has(name) &&
          partsOf(part.properties.get(name)!).some((one) => one.literals)
      )
    )
    // Tags that the branches list themselves need no help, and a branch without a name cannot be chosen by one.
    const isUsable = !hasOwnTags && !tags.includes(undefined)
    return { ...fork, discriminator: { name, tags: isUsable ? (tags as string[][]) : undefined } }
  })
}

/** `nullable: true` beside a reference or a union makes a union of that and null. */
export function applyNullable(node: SchemaNode): void {
  const unions = unionsOf(node)
  if (node.raw.nullable !== true || node.refs.length + node.allOf.length + unions.length === 0) return
  const inherited = partsOf(node).find(({ raw }) => raw.default !== undefined)?.raw.default
  const rest = Object.assign(new SchemaNode({}, node.location, 'anyOf'), {
    refs: node.refs,
    allOf: node.allOf,
    forks: unions
  })
  const nothing = Object.assign(new SchemaNode({ type: 'null' }, node.location, 'anyOf'), {
    types: new Set(['null'] as const)
  })
  if (inherited !== undefined) node.raw = { ...node.raw, default: inherited }
  node.refs = []
  node.allOf = []
  // Where the rest takes null too, the first branch that matches is the one that counts.
  node.forks = [{ keyword: 'anyOf', branches: [rest, nothing] }, ...node.forks.filter((fork) => fork.keyword === 'if')]
}

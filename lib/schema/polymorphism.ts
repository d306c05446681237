import { isRecord } from '../base/values.js'
import { nameOf } from './names.js'
import { closure, SchemaNode, type Union } from './node.js'
import { literalsOf } from './types.js'

// What OpenAPI means by `discriminator` and `nullable`. These change nodes that are linked, but that nothing has read yet.

function partsOf(node: SchemaNode): SchemaNode[] {
  return [...closure([node], (part) => [...part.refs, ...part.allOf])]
}

function tagName({ raw: { discriminator }, subtypes }: SchemaNode): string | undefined {
  const name = isRecord(discriminator) ? discriminator.propertyName : discriminator
  return typeof name === 'string' ? name : subtypes?.inherited
}

function unionsOf(node: SchemaNode): Union[] {
  return node.forks.filter((fork) => fork.keyword !== 'if')
}

function branchFor(target: SchemaNode | undefined, { location }: SchemaNode): SchemaNode {
  return Object.assign(new SchemaNode({}, location, 'anyOf'), { refs: target ? [target] : [] })
}

/** A subtype stands for its own subtypes too. With any other tag it is just itself. */
export function inheritDiscriminator(parent: SchemaNode): void {
  const inherited = tagName(parent)
  if (inherited === undefined) return
  const listed = unionsOf(parent).flatMap(({ branches }) => branches.flatMap((branch) => branch.refs))
  const family = [...new Set([...(parent.subtypes?.heirs ?? []), ...listed])]
  for (const child of family.filter((one) => tagName(one) === undefined && partsOf(one).includes(parent))) {
    const heirs = family.filter((one) => one !== child && partsOf(one).includes(child))
    if (heirs.length > 0) child.subtypes = { mapping: new Map(), unmapped: [], heirs, fallback: child, inherited }
  }
}

/** A parent with a discriminator is a union of its subtypes, even where no keyword lists them. */
export function listSubtypes(parent: SchemaNode): void {
  if (tagName(parent) === undefined || parent.subtypes === undefined || unionsOf(parent).length > 0) return
  const { mapping, fallback, heirs } = parent.subtypes
  const others = [...new Set([...mapping.values(), ...heirs, fallback ?? parent])].filter((one) => one !== parent)
  const branches = [...others, undefined].map((target) => branchFor(target, parent))
  if (others.length > 0) parent.forks.push({ keyword: 'anyOf', branches, isImplied: true })
}

function replacePart(node: SchemaNode, part: SchemaNode, by: SchemaNode): void {
  node.refs = node.refs.map((one) => (one === part ? by : one))
  node.allOf = node.allOf.map((one) => (one === part ? by : one))
}

/** The parent that each base was separated from. */
export const parentsOfBases = new WeakMap<SchemaNode, SchemaNode>()

/** A parent may list its children, which each extend it. They then extend what it says apart from that list. */
export function separateParent(parent: SchemaNode): void {
  if (tagName(parent) === undefined) return
  const forks = unionsOf(parent)
  const below = closure(
    forks.flatMap((union) => union.branches),
    (part) =>
      [...part.refs, ...part.allOf, ...unionsOf(part).flatMap((one) => one.branches)].filter((next) => next !== parent)
  )
  const heirs = [...below].filter((part) => part.refs.includes(parent) || part.allOf.includes(parent))
  if (heirs.length === 0 && !forks[0]?.isImplied) return
  const base = Object.assign(parent.copy(), { forks: parent.forks.filter((fork) => fork.keyword === 'if') })
  parentsOfBases.set(base, parent)
  for (const heir of heirs) replacePart(heir, parent, base)
  const { ids, subtypes, serial, raw } = parent
  Object.assign(parent, new SchemaNode({ discriminator: raw.discriminator }, parent.location, parent.role), {
    ...{ serial, ids, subtypes, forks, refs: [base], types: base.types, literals: undefined, not: undefined },
    ...{ additionalProperties: undefined, unevaluatedProperties: undefined, propertyNames: undefined }
  })
}

/** A schema without a name that adds properties to a parent is a subtype of its own, and none of the named ones. */
export function extendBase(node: SchemaNode): void {
  const holders = [node, ...node.allOf.filter((part) => part.ids.length === 0)]
  if (!holders.some((part) => part.properties.size > 0)) return
  for (const holder of holders) {
    for (const part of [...holder.refs, ...holder.allOf])
      if (unionsOf(part)[0]?.isImplied) replacePart(holder, part, part.refs[0]!)
  }
}

/** The schemas that a branch is only another name for. */
function targetsOf(branch: SchemaNode): SchemaNode[] {
  return [
    ...closure([branch], (node) =>
      node.allOf.length === 1 && node.properties.size === 0 && node.ids.length === 0 ? node.allOf : node.refs
    )
  ]
}

/** All that the parts say of one property. */
function declaring(name: string, parts: readonly SchemaNode[]): SchemaNode[] {
  return parts.flatMap(({ properties }) => (properties.has(name) ? partsOf(properties.get(name)!) : []))
}

/** The values that they all allow. None where none of them lists any. */
function listedBy(schemas: readonly SchemaNode[]): unknown[] | undefined {
  const [first, ...rest] = schemas.map(literalsOf).filter((list) => list !== undefined)
  return first?.filter((value) => rest.every((list) => list.includes(value)))
}

/** A mapping's keys and a schema's name are text, even where the tag is a number or a boolean. */
function asTags(values: readonly unknown[], schemas: readonly SchemaNode[]): unknown[] {
  const isText = schemas.every(({ types }) => types?.has('string') ?? true)
  return values.flatMap((value) => {
    if (isText || typeof value !== 'string') return [value]
    return /^(?:-?(?:0|[1-9]\d*)|true|false)$/.test(value) ? [JSON.parse(value) as unknown] : []
  })
}

/** The tags that a schema's name stands for. A list of tags, as from a Java enum, may spell it in another case. */
function spellingsOf(named: SchemaNode, listed: readonly unknown[] | undefined, isLenient: boolean): unknown[] {
  const name = nameOf(named)
  const chosen = named.raw['x-discriminator-value'] ?? named.raw['x-ms-discriminator-value']
  if (chosen !== undefined) return [chosen]
  const plain = (text: unknown): string => String(text).replaceAll(/[-_]/g, '').toLowerCase()
  const usual = isLenient ? [name, name.charAt(0).toLowerCase() + name.slice(1)] : [name]
  return listed?.filter((one) => plain(one) === plain(name)) ?? usual
}

function withDiscriminator(union: Union, node: SchemaNode): Union {
  const objects = union.branches.filter(({ types }) => types?.has('object') ?? true).map(partsOf)
  const isShared = (part: SchemaNode): boolean =>
    objects.length > 1 && objects.every((parts) => parts.some((one) => one.location === part.location))
  const owner = [node, ...(objects[0] ?? []).filter(isShared)].find((one) => tagName(one) !== undefined)
  if (owner === undefined) return union
  const name = tagName(owner)!
  const mapping = partsOf(owner).flatMap((part) => (tagName(part) === name ? [...(part.subtypes?.mapping ?? [])] : []))
  const wanted = owner === node ? owner.subtypes?.fallback : undefined
  const isListed = (to: SchemaNode): boolean =>
    to === node || union.branches.some((branch) => targetsOf(branch).includes(to))
  const branches = wanted && !isListed(wanted) ? [...union.branches, branchFor(wanted, node)] : union.branches
  const itself = union.isImplied ? branches.at(-1) : undefined
  const targets = branches.map((branch) => (branch === itself ? [node] : targetsOf(branch)))
  const fallback = wanted && targets.findIndex((list) => list.includes(wanted))
  const declared = branches.map((branch) => declaring(name, [...partsOf(branch), ...partsOf(owner)]))
  const listed = branches.map((branch, index) =>
    branch.types?.has('object') === false ? [] : listedBy(declared[index]!)
  )
  const exclusive = listed.map((list, index) =>
    list?.filter((tag) => !listed.some((other, at) => at !== index && branches[at] !== itself && other?.includes(tag)))
  )
  const areDistinct = listed.every((list, index) => list && list.length === exclusive[index]!.length)
  // Branches that list tags of their own need no help.
  if (areDistinct && !union.isImplied && fallback === undefined) return { ...union, discriminator: { name } }

  const common = declaring(name, partsOf(owner))
  const inherited = listedBy(common)
  const tagsOf = (branch: SchemaNode, index: number): unknown[] => {
    const mapped = mapping.filter(([, to]) => targets[index]!.includes(to)).map(([tag]) => tag)
    const isOwnList = branch !== itself && listed[index]?.length !== inherited?.length
    const chosen = [...mapped, ...((isOwnList && exclusive[index]) || [])]
    const named = targets[index]!.filter((one) => one !== branch || one.ids.length > 0)
    if (chosen.length > 0 || named[0] === undefined || index === fallback) return chosen
    const isLenient = itself !== undefined && branch !== itself && mapping.length === 0
    return spellingsOf(named.findLast((one) => one.ids.length > 0) ?? named[0], listed[index], isLenient).filter(
      (tag) => !mapping.some(([taken]) => taken === tag)
    )
  }
  const tags = branches.map((branch, index) => asTags(tagsOf(branch, index), declared[index]!))
  const isLost = (branch: SchemaNode, index: number): boolean =>
    tags[index]!.length === 0 && listed[index]?.length !== 0 && index !== fallback && branch !== itself
  const lost = branches.find(isLost)
  // A tag that the parent lists and no subtype has stands for the parent. So does any, if no subtype has a tag.
  const known = inherited ?? asTags(owner.subtypes?.unmapped ?? [], common)
  const unclaimed = itself && fallback === undefined ? known.filter((tag) => !tags.flat().includes(tag)) : []
  const other = fallback ?? (itself && tags.flat().length === 0 ? branches.length - 1 : undefined)
  tags.at(-1)!.push(...unclaimed)
  if (lost && (!itself || unclaimed.length > 0 || other !== fallback))
    node.discriminatorProblem = `no value of "${name}" chooses ${targetsOf(lost).at(-1)!.location}`
  if (lost && !itself) return { ...union, branches, discriminator: { name } }
  const preset = common.find(({ raw }) => raw.default !== undefined)?.raw.default
  return { ...union, branches, discriminator: { name, tags, fallback: other, default: preset } }
}

/** A union's discriminator stands beside it, or on a parent that all its branches extend. */
export function readDiscriminators(node: SchemaNode): void {
  node.forks = node.forks.map((fork) => (fork.keyword === 'if' ? fork : withDiscriminator(fork, node)))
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

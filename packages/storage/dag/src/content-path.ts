import { type AbortOptions, HashloomError, LIMITS, messageOf } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { parseCid, quote } from './parse-cid.ts'

/** A path that starts at a CID, and so always leads to the same. */
export interface ImmutablePath {
  /** Under `ipfs` a dag-pb block is a directory of named links; under `ipld` it is plain data. */
  readonly namespace: 'ipfs' | 'ipld'
  /** The block at which the path starts. */
  readonly cid: CID
  /** The names to follow from there, with no `.` or `..` left. */
  readonly segments: readonly string[]
}

/** A path that starts at an IPNS name or a domain, whose target can change. */
export interface NamePath {
  /** Tells it from an `ImmutablePath`. */
  readonly namespace: 'ipns'
  /** A key or a domain, as it was written. */
  readonly name: string
  /** The names to follow from the target, with no `.` or `..` left. */
  readonly segments: readonly string[]
}

/** A parsed path, such as `/ipfs/<cid>/a` or `/ipns/<name>/a`. */
export type ContentPath = ImmutablePath | NamePath

/** Whatever `parseContentPath` reads. */
export type PathLike = string | CID | ContentPath

const ADDRESS = /^(?:(ipfs|ipns):\/\/|dweb:\/{0,2})([^?#]*)/i

/**
 * Reads `<cid>/a`, `/ipfs/<cid>/a`, `/ipld/…`, `/ipns/<name>/a`, and the addresses `ipfs://`, `ipns://` and `dweb:`.
 * Only an address is percent-decoded and loses its query and fragment: in a path, `%`, `?` and `#` are part of a name.
 */
export function parseContentPath(input: PathLike): ContentPath {
  if (typeof input !== 'string') {
    if (typeof input === 'object' && input !== null && 'namespace' in input) return input
    return { namespace: 'ipfs', cid: parseCid(input), segments: [] }
  }
  const [namespace, root, ...rest] = components(input)
  if (namespace !== 'ipfs' && namespace !== 'ipld' && namespace !== 'ipns') {
    throw invalid(input, 'it must start with a CID, /ipfs/, /ipld/ or /ipns/')
  }
  if (root === undefined) throw invalid(input, `it has no ${namespace === 'ipns' ? 'name' : 'CID'}`)
  const segments = clean(input, rest)
  if (namespace === 'ipns') return { namespace, name: root, segments }
  try {
    return { namespace, cid: parseCid(root), segments }
  } catch (cause) {
    throw invalid(input, messageOf(cause))
  }
}

/** The path in its usual form, such as `/ipfs/<cid>/a/b`. */
export function formatContentPath(path: ContentPath): string {
  return ['', path.namespace, path.namespace === 'ipns' ? path.name : path.cid, ...path.segments].join('/')
}

/** How a path that starts with a name is followed. */
export interface NameOptions extends AbortOptions {
  /** Turns the name in `/ipns/<name>` into a path that starts with a CID. Without it, such paths are refused. */
  readonly resolveName?: ((name: string, options: AbortOptions) => Promise<PathLike>) | undefined
}

/** The path with its name, if it starts with one, replaced by what the name points to. */
export async function immutablePath(
  input: PathLike,
  { resolveName, signal }: NameOptions = {},
): Promise<ImmutablePath> {
  const path = parseContentPath(input)
  if (path.namespace !== 'ipns') return path
  const target = resolveName && parseContentPath(await resolveName(path.name, { signal }))
  if (target === undefined || target.namespace === 'ipns') {
    throw new HashloomError('ERR_INVALID', `cannot read ${quote(formatContentPath(path))}: names are not resolved here`)
  }
  return { ...target, segments: [...target.segments, ...path.segments] }
}

/** `path` followed by `more`, which may hold slashes and dots. */
export function extendPath<T extends ContentPath>(path: T, more: string): T {
  return { ...path, segments: clean(more, [...path.segments, ...split(more)]) }
}

function split(text: string): string[] {
  return text.split('/').filter((part) => part !== '')
}

function components(text: string): string[] {
  const address = ADDRESS.exec(text)
  if (address === null) return text.startsWith('/') ? split(text) : ['ipfs', ...split(text)]
  const parts = split(address[2]!).map((part) => percentDecoded(text, part))
  return address[1] === undefined ? parts : [address[1].toLowerCase(), ...parts]
}

function percentDecoded(text: string, part: string): string {
  if (/%2f/i.test(part)) throw invalid(text, 'a name cannot hold a slash')
  try {
    return decodeURIComponent(part)
  } catch {
    throw invalid(text, `${quote(part)} is not percent-encoded UTF-8`)
  }
}

function clean(text: string, parts: readonly string[]): string[] {
  const segments: string[] = []
  for (const part of parts) {
    if (part === '..') {
      if (segments.pop() === undefined) throw invalid(text, '".." leads above its root')
    } else if (part !== '.') {
      // A UTF-16 unit takes at most three bytes, so short names need no encoding.
      if (part.length * 3 > LIMITS.nameSize && new TextEncoder().encode(part).length > LIMITS.nameSize) {
        throw new HashloomError('ERR_LIMIT', `the name ${quote(part)} is over ${LIMITS.nameSize} bytes`)
      }
      segments.push(part)
    }
  }
  if (segments.length > LIMITS.dagDepth) {
    throw new HashloomError('ERR_LIMIT', `the path ${quote(text)} is over ${LIMITS.dagDepth} names deep`)
  }
  return segments
}

function invalid(text: string, reason: string): HashloomError {
  return new HashloomError('ERR_INVALID', `invalid path ${quote(text)}: ${reason}`)
}

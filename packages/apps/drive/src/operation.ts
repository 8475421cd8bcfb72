import { type Attachment, isAttachment } from '@hashloom/encrypted-file/attachment'
import type { Effect, Operation } from '@hashloom/interface'
import { DAG_PB, type Link, RAW } from '@hashloom/unixfs'
import { CID } from 'multiformats/cid'
import { checkPath } from './paths.ts'

/** A file or a symlink. It carries its sizes, so that a replica can list it and build the tree with none of its blocks. */
export interface Leaf extends Link {
  /** The bytes of a file's content, or of a symlink's target. */
  readonly size: number
  /** Where a symlink points. A file has none. */
  readonly target?: string | undefined
  /** In a private drive, where the content is kept. No block is stored under `cid` there. */
  readonly encrypted?: Attachment | undefined
}

/** What a version may say of itself beside its content. It is no part of any CID, and never makes a conflict. */
export interface Metadata {
  /** The permission bits, up to 0o777. */
  readonly mode?: number | undefined
  /** When a file was last modified, in microseconds since 1970. */
  readonly mtime?: number | undefined
}

/** When and where a change was made, on its writer's word. Entries of the first release say neither. */
export interface Origin {
  /** In milliseconds since 1970. */
  readonly time?: number | undefined
  /** The name that the writer gave its device. */
  readonly device?: string | undefined
}

/**
 * One change to one path. A path has two sets of versions: of a leaf, and, with `directory`, of the mark that a
 * directory is there. A change takes the versions that it `replaces` out of one of them, and may `put` a new one in.
 */
export interface Change extends Metadata, Origin {
  readonly path: string
  readonly directory?: true
  readonly put?: Leaf | true
  readonly replaces: readonly string[]
}

const EDIT = 'EDIT'
export const MAX_DEVICE_NAME = 64
/** Well under the block limit, even if each character takes three bytes. */
const ENTRY_WEIGHT = 400_000

/** What a grant's prefix has to cover. A directory's ends in a slash, so that a grant for `/a/` lets one make `/a`. */
export function keyOf({ path, directory }: Pick<Change, 'path' | 'directory'>): string {
  return directory ? `/${path}/` : `/${path}`
}

/** In a private drive the plain CID is not a link, since links are shown to keepers. */
type StoredLeaf = Omit<Leaf, 'cid'> & { readonly cid?: CID; readonly plain?: Uint8Array }

function readLeaf(stored: StoredLeaf): Leaf {
  if (stored.cid === undefined) return leafOf({ ...stored, cid: CID.decode(stored.plain!) })
  // Beside a link, `encrypted` is a field like any that is not known.
  return (stored.encrypted === undefined ? stored : { ...stored, encrypted: undefined }) as Leaf
}

function isStoredLeaf(stored: StoredLeaf | null): boolean {
  if (stored?.cid !== undefined) return isLeaf(stored)
  const { plain, encrypted, size, target } = stored ?? {}
  if (!(plain instanceof Uint8Array)) return false
  const hasContent = target === undefined ? isAttachment(encrypted) && encrypted.size === size : encrypted === undefined
  try {
    return hasContent && isLeaf(readLeaf(stored!))
  } catch {
    return false
  }
}

const isPrivateForm = ({ put }: Change): boolean => typeof put === 'object' && (put as StoredLeaf).cid === undefined

/** A change as an entry holds it. */
function storedChange(change: Change, isPrivate: boolean): unknown {
  const { put } = change
  // A file that some other program has left unencrypted can still be moved.
  if (!isPrivate || typeof put !== 'object' || (put.encrypted ?? put.target) === undefined) return change
  const { cid, ...rest } = put
  return { ...change, put: { ...rest, plain: cid.bytes } }
}

const isSize = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0

function isLeaf(value: unknown): boolean {
  const { cid, size, tsize, target } = (value ?? {}) as Leaf
  const isTarget = target === undefined || (typeof target === 'string' && /^[^\0]+$/.test(target))
  return (
    cid instanceof CID &&
    (cid.code === DAG_PB || cid.code === RAW) &&
    cid.bytes.length <= 256 &&
    isSize(size) &&
    isSize(tsize) &&
    isTarget
  )
}

function isChange(value: unknown): boolean {
  const { path, directory, put, replaces } = (value ?? {}) as Change
  try {
    checkPath(path)
  } catch {
    return false
  }
  return (
    (directory === undefined || directory === true) &&
    (put === undefined || (directory ? put === true : isStoredLeaf(put as StoredLeaf))) &&
    Array.isArray(replaces) &&
    replaces.every((id) => typeof id === 'string')
  )
}

/** An entry with one unsound change never counts, so no path of its reaches a table, a tree or a disk. */
export function effectOf({ op, value }: Operation): Effect | undefined {
  if (op !== EDIT || !Array.isArray(value) || !value.every(isChange)) return undefined
  return { keys: value.map(keyOf), ...(value.some(isPrivateForm) && { private: true }) }
}

/** Of an operation that has an effect. */
export function changesOf({ value }: Operation): readonly Change[] {
  return (value as Change[]).map((change) =>
    typeof change.put === 'object' ? { ...change, put: readLeaf(change.put) } : change,
  )
}

/**
 * Those of these members that are sound. The first release passes over them, so a bad one cannot keep its entry from
 * counting.
 */
export function metadataOf({ mode, mtime }: Metadata): Metadata {
  return {
    ...(isSize(mode) && { mode: mode! & 0o777 }),
    ...(Number.isSafeInteger(mtime) && { mtime }),
  }
}

/** Likewise. */
export function originOf({ time, device }: Origin): Origin {
  return {
    ...(isSize(time) && time! < 8e15 && { time }),
    ...(typeof device === 'string' && { device: device.slice(0, MAX_DEVICE_NAME) }),
  }
}

/** Only the members that belong to a leaf. */
export function leafOf({ cid, size, tsize, target, encrypted }: Leaf): Leaf {
  if (encrypted !== undefined) return { cid, size, tsize, encrypted: { cid: encrypted.cid, key: encrypted.key, size } }
  return target === undefined ? { cid, size, tsize } : { cid, size, tsize, target }
}

export function sameLeaf(a: Leaf, b: Leaf): boolean {
  return a.cid.equals(b.cid) && a.target === b.target
}

/** One entry, unless the changes are too many for a block. */
export function toOperations(changes: readonly Change[], isPrivate = false, origin: Origin = {}): Operation[] {
  const entries: unknown[][] = []
  let weight = ENTRY_WEIGHT
  for (const change of changes) {
    const target = typeof change.put === 'object' ? (change.put.target?.length ?? 0) : 0
    const own =
      (isPrivate ? 230 : 130) + (origin.device?.length ?? 0) + change.path.length + target + 30 * change.replaces.length
    if (weight + own > ENTRY_WEIGHT) {
      entries.push([])
      weight = 0
    }
    weight += own
    entries.at(-1)!.push(storedChange({ ...change, ...origin }, isPrivate))
  }
  return entries.map((value) => ({ op: EDIT, key: null, value }))
}

import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js'
import { ActSet } from './act-set.ts'
import { type Ask, type Change, type Control, type Grant, type Handover, WRAP } from './controls.ts'

/** One of the controller's own entries, as its table holds it. */
export interface ActRow {
  readonly author: string
  /** The signing key of the author's device. */
  readonly writer: string
  readonly digest: string
  readonly time: number
  /** The newest such entries among its ancestors. */
  readonly parents: readonly string[]
  readonly control: Control
}

/** What a member did. Anybody can copy an entry under another hash, so all entries with the same signed bytes are one act. */
export interface Act<Of extends Control = Control> extends Pick<ActRow, 'author' | 'writer' | 'time'> {
  /** Its place in this ledger. Another process numbers the same acts differently. */
  readonly number: number
  /** Text that sorts acts alike on every replica, ancestors first. */
  readonly order: string
  readonly hashes: string[]
  /** The tag of the author's device. */
  readonly tag: string
  /** The acts among its ancestors. */
  readonly seen: ActSet
  readonly control: Of
  /** The tags that it has wraps for. */
  readonly recipients: string[]
}

/** One entry of an act. */
export interface ActEntry {
  readonly hash: string
  readonly act: Act
  readonly parents: readonly ActEntry[]
  /** The act, and those that it has seen. */
  readonly through: ActSet
}

/** Where in an act the wrap for one recipient starts. */
export interface Wrap {
  readonly act: Act<Handover>
  readonly offset: number
}

/** Names a recipient of keys: one device of a person, or with `RECOVERY` their recovery key. */
export function tagOf(id: string, device: string): string {
  return bytesToHex(sha256(utf8ToBytes(`${device} ${id}`)).subarray(0, WRAP.tag))
}

export const RECOVERY = 'recovery'

const NONE: readonly never[] = []

/**
 * Every act that this process has met, parents first. It only grows, and it may hold acts of a commit that failed: what
 * a log holds is a `Roster`, which is a set of them.
 */
export class Ledger {
  /** The set of the founding act alone, which every entry has seen. */
  readonly founded: ActSet = ActSet.EMPTY.with(0)
  readonly acts: Act[] = []
  /** By the person whom they concern. */
  readonly changes: Map<string, Act<Change>[]> = new Map()
  /** By epoch. */
  readonly handovers: Map<string, Act<Handover>[]> = new Map()
  /** Room for `Judge` to remember the post from which each act was made. */
  readonly posts: Map<Act, unknown> = new Map()
  /** And the judges of earlier sets of acts, without which questions inside questions would be asked again and again. */
  readonly judges: WeakMap<ActSet, unknown> = new WeakMap()
  readonly #entries = new Map<string, ActEntry>()
  readonly #bySignedBytes = new Map<string, Act>()
  readonly #byAuthor = new Map<string, Act<Change>[]>()
  readonly #wraps = new Map<string, Wrap[]>()
  readonly #asks = new Map<string, Act<Ask>[]>()
  readonly #tags = new Map<string, string>()

  /** `hash` is that of the settings, which make `founder` an owner. */
  constructor(hash: string, founder: Grant) {
    const writer = founder.device!.publicKey
    const row = { author: founder.id, writer, digest: '', time: 0, parents: [], control: founder }
    this.#act(row, ActSet.EMPTY).hashes.push(hash)
  }

  entry(hash: string): ActEntry | undefined {
    return this.#entries.get(hash)
  }

  /** Its parents must be here already. */
  add(hash: string, row: ActRow): ActEntry {
    const known = this.#entries.get(hash)
    if (known) return known
    const parents = row.parents.map((parent) => this.#entries.get(parent)!)
    const act = this.#bySignedBytes.get(row.digest + row.author) ?? this.#act(row, this.through(parents))
    const entry = { hash, act, parents, through: act.seen.with(act.number) }
    act.hashes.push(hash)
    this.#entries.set(hash, entry)
    return entry
  }

  through(entries: readonly ActEntry[]): ActSet {
    return entries.reduce((set, { through }) => set.union(through), this.founded)
  }

  changesBy(author: string): readonly Act<Change>[] {
    return this.#byAuthor.get(author) ?? NONE
  }

  wrapsTo(tag: string): readonly Wrap[] {
    return this.#wraps.get(tag) ?? NONE
  }

  asksBy(id: string): readonly Act<Ask>[] {
    return this.#asks.get(id) ?? NONE
  }

  /** As `tagOf`, for those that are asked for again with each roster. */
  tag(id: string, device: string): string {
    const tag = this.#tags.get(device + id) ?? tagOf(id, device)
    this.#tags.set(device + id, tag)
    return tag
  }

  #act({ author, writer, digest, time, control }: ActRow, seen: ActSet): Act {
    const order = String(time).padStart(16, '0') + digest + author
    const tag = this.tag(author, writer)
    const act: Act = {
      number: this.acts.length,
      order,
      hashes: [],
      author,
      writer,
      time,
      tag,
      seen,
      control,
      recipients: [],
    }
    this.acts.push(act)
    this.#bySignedBytes.set(digest + author, act)
    if (control.op === 'ASK') push(this.#asks, author, act as Act<Ask>)
    else if ('epoch' in control) {
      push(this.handovers, control.epoch, act as Act<Handover>)
      for (let offset = 0; offset < control.wraps.length; offset += WRAP.size) {
        const recipient = bytesToHex(control.wraps.subarray(offset, offset + WRAP.tag))
        act.recipients.push(recipient)
        push(this.#wraps, recipient, { act: act as Act<Handover>, offset })
      }
    } else {
      push(this.changes, control.id, act as Act<Change>)
      push(this.#byAuthor, author, act as Act<Change>)
    }
    return act
  }
}

export function sees(later: Pick<Act, 'seen'>, earlier: Act): boolean {
  return later.seen.has(earlier.number)
}

export function newest<Of extends Act>(acts: readonly Of[]): Of | undefined {
  return acts.reduce<Of | undefined>((best, act) => (best && best.order > act.order ? best : act), undefined)
}

function push<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key)
  if (list) list.push(item)
  else lists.set(key, [item])
}

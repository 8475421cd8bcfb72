// A removed device is sent its removal and nothing more. If it lacks an entry that came before, the removal can never
// join its log. It then keeps a notice, by which it stops writing and knows which of its writes were lost.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { type AccessSession, HashloomError, type Replica, type VoidWrite } from '@hashloom/interface'
import type { Core } from '../core.ts'
import { type Author, againstControl } from '../roster/admission.ts'
import { type Act, newest } from '../roster/ledger.ts'
import type { Roster } from '../roster/roster.ts'
import { blocksOf, type LooseAct, readLoose } from './loose.ts'

/** Where a notice outlasts a restart. */
export interface NoticeStore {
  get(): Promise<readonly Uint8Array[] | undefined>
  set(blocks: readonly Uint8Array[]): Promise<unknown>
}

/** The act by which a device is out. */
export function removalOf(roster: Roster, { id, publicKey }: Author): Act | undefined {
  const { removals, drops } = roster.history(id)
  return newest<Act>(roster.person(id) ? drops.filter(({ control }) => control.publicKey === publicKey) : removals)
}

/** The removal, its writer's identity, and the hash of the device's last entry that it had seen. */
export async function noticeFor(log: Replica, removal: Act, { id, publicKey }: Author): Promise<Uint8Array[]> {
  const hash = removal.hashes[0]!
  const before = await log.ancestry([hash])
  const theirs: string[] = []
  for await (const each of log.since([], { author: id })) theirs.push(each)
  let last: string | null = null
  while (last === null && theirs.length > 0) {
    const each = theirs.pop()!
    if ((await before.has(each)) && (await log.get(each))?.clock.id === publicKey) last = each
  }
  return [...(await blocksOf(log, hash)), encodeValue(last)]
}

interface Notice extends LooseAct {
  readonly last: string | undefined
}

/** What this node knows of a removal of its own device that is not in its log. */
export class Notices {
  readonly #core: Core
  readonly #store: NoticeStore | undefined
  #notice: Promise<Notice | undefined> | undefined

  constructor(core: Core, store: NoticeStore | undefined) {
    this.#core = core
    this.#store = store
  }

  /** Takes what a peer has sent with its refusal, if that is a removal of this device by somebody who may. */
  async take(session: AccessSession, blocks: readonly Uint8Array[], from: string): Promise<void> {
    const notice = await this.#read(blocks)
    const [own, state] = [await session.identity(), await session.state()]
    if (!notice || !this.#holds(notice, await this.#core.roster(state), own)) return
    const known = (await this.#current())?.hash === notice.hash
    await session.log.ingest(blocks.slice(0, 2), { from })
    if (known || (await session.log.has(notice.hash))) return
    await this.#store?.set(blocks.slice(0, 3))
    this.#notice = Promise.resolve(notice)
    const { length } = await this.lost(session)
    if (length === 0) return
    const what = length === 1 ? 'a write of yours has' : `${length} writes of yours have`
    const message = `${what} stopped counting, since your removal from ${this.#core.address} had not seen it`
    session.log.emit('error', new HashloomError('ERR_VOID', `${message}; members.voided() gives what you wrote`))
  }

  /** Whether this device has been told that it is out. */
  async isOut(device: Author, roster: () => Promise<Roster>): Promise<boolean> {
    const notice = await this.#current()
    return notice !== undefined && this.#holds(notice, await roster(), device)
  }

  /** This device's writes that count here, and nowhere else. */
  async lost(session: AccessSession): Promise<VoidWrite[]> {
    const own = await session.identity()
    if (!(await this.isOut(own, async () => this.#core.roster(await session.state())))) return []
    const { last } = (await this.#current())!
    const writes: VoidWrite[] = []
    for await (const hash of session.log.since(last ? [last] : [], { author: own.id })) {
      const version = (await session.log.get(hash))?.clock.id === own.publicKey && (await session.store.entry(hash))
      if (version) writes.push({ hash, operation: version.operation, keys: session.keysOf(version.operation) })
    }
    return writes
  }

  #current(): Promise<Notice | undefined> {
    this.#notice ??= Promise.resolve(this.#store?.get()).then((blocks) => blocks && this.#read(blocks))
    return this.#notice
  }

  /** Once the removal is in the log, or its author has lost the right, the log decides. */
  #holds({ hash, author, control }: Notice, roster: Roster, { id, publicKey }: Author): boolean {
    const names = control.op === 'REMOVE' || (control.op === 'DROP' && control.publicKey === publicKey)
    if (!names || control.id !== id || roster.ledger.entry(hash)) return false
    return againstControl(roster, author, control, false) === undefined
  }

  async #read(blocks: readonly Uint8Array[]): Promise<Notice | undefined> {
    const act = blocks.length >= 3 ? await readLoose(this.#core.address, blocks) : undefined
    try {
      const last = act && decodeValue(blocks[2]!)
      return act && { ...act, last: typeof last === 'string' ? last : undefined }
    } catch {
      return undefined
    }
  }
}

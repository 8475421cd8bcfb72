import { deviceKeys } from '@hashloom/identity/card'
import { type DeviceKeys, HashloomError, type SigningIdentity } from '@hashloom/interface'
import { turns } from '@hashloom/tasks'
import { type Handover, WRAP } from '../roster/controls.ts'
import { type Act, type Ledger, RECOVERY } from '../roster/ledger.ts'
import { Epoch, headerOf } from './epoch.ts'
import { type Unwrap, unwrapper } from './wraps.ts'

/** A private key that this process has, and what came of the wraps for it. */
interface Holder {
  readonly unwrap: Unwrap
  /** The epochs whose wraps have opened. */
  readonly opened: Set<string>
  readonly bad: Set<Act>
}

/** Wraps for one device, and the earlier keys that epochs wrap, each with the epoch that it is said to hold. */
export interface Preview {
  readonly wraps: readonly (readonly [epoch: string, wrap: Uint8Array])[]
  readonly links: Handover['earlier']
}

/** The keys that the identities of this process can open. They are held in memory alone, and found again in the log. */
export class Keyring {
  /** Why wraps that are meant for this process could not be tried, as for want of a passphrase. */
  fault: Error | undefined
  readonly #address: string
  readonly #ledger: Ledger
  readonly #epochs = new Map<string, Epoch>()
  /** For each act that starts an epoch whose key is here: the earlier keys that it truly wraps. */
  readonly #links = new Map<Act, string[]>()
  /** By tag. */
  readonly #holders = new Map<string, Holder>()
  readonly #secrets = new WeakMap<SigningIdentity, DeviceKeys>()
  /** For each identity, the size of the ledger when its wraps were last tried. */
  readonly #tried = new WeakMap<SigningIdentity, number>()
  /** Keys from a peer, whose epochs have yet to come in the log. */
  #foreseen = new Map<string, Epoch>()
  readonly #inTurn = turns()

  constructor(address: string, ledger: Ledger) {
    this.#address = address
    this.#ledger = ledger
  }

  get size(): number {
    return this.#epochs.size
  }

  get(id: string): Epoch | undefined {
    return this.#epochs.get(id)
  }

  add(epoch: Epoch): void {
    if (!this.#epochs.has(epoch.id)) this.#epochs.set(epoch.id, epoch)
  }

  /** Opens what the ledger holds for this identity, and all that those keys wrap. */
  async take(identity: SigningIdentity): Promise<void> {
    if (this.#tried.get(identity) === this.#ledger.acts.length) return
    await this.#inTurn(async () => {
      const { length } = this.#ledger.acts
      for (const epoch of this.#foreseen.values()) if (this.#ledger.handovers.has(epoch.id)) this.add(epoch)
      this.#followLinks()
      try {
        for (const device of [identity.publicKey, RECOVERY]) await this.#unwrapAll(identity, device)
        this.fault = undefined
      } catch (error) {
        if (!(error instanceof HashloomError)) throw error
        this.fault = error
      }
      this.#tried.set(identity, length)
    })
  }

  /** Opens what a peer has sent ahead of the log. It may be anybody's, so it takes the place of what came before. */
  async foresee(identity: SigningIdentity, { wraps, links }: Preview): Promise<void> {
    const { id, publicKey } = identity
    const holder = await this.#holder(identity, publicKey, this.#ledger.tag(id, publicKey)).catch(() => undefined)
    const found = new Map<string, Epoch>()
    for (const [id, wrap] of wraps) {
      const epoch = await holder?.unwrap(id, wrap)
      if (epoch) found.set(id, epoch)
    }
    // They are listed oldest first, and each is under a later key.
    for (const [id, wrapped] of links.toReversed()) {
      const under = found.get(headerOf(wrapped)?.epoch ?? '')
      const epoch = under && this.#earlier(under, id, wrapped)
      if (epoch) found.set(id, epoch)
    }
    if (found.size > 0) this.#foreseen = found
  }

  /** These epochs, and all that their keys are known to unlock through acts that `holds` takes. */
  unlocked(epochs: Iterable<string>, holds: (act: Act) => boolean = () => true): Set<string> {
    const reached = new Set(epochs)
    for (const id of reached) {
      for (const act of this.#ledger.handovers.get(id) ?? []) {
        if (act.control.op === 'EPOCH' && holds(act))
          for (const earlier of this.#links.get(act) ?? []) reached.add(earlier)
      }
    }
    return reached
  }

  /** The acts whose wrap for this tag does not open, and whose key it has not come by otherwise. */
  badWraps(tag: string): Act<Handover>[] {
    const holder = this.#holders.get(tag)
    if (!holder?.bad.size) return []
    const reached = this.unlocked(holder.opened)
    return ([...holder.bad] as Act<Handover>[]).filter(({ control }) => !reached.has(control.epoch))
  }

  async #unwrapAll(identity: SigningIdentity, device: string): Promise<void> {
    const tag = this.#ledger.tag(identity.id, device)
    const wraps = this.#ledger.wrapsTo(tag)
    const holder = wraps.length > 0 ? await this.#holder(identity, device, tag) : undefined
    if (holder === undefined) return
    let reached = this.unlocked(holder.opened)
    // Newest first, since a new key unlocks the older ones at far less cost.
    for (const { act, offset } of wraps.toReversed()) {
      const { epoch: id, wraps: bytes } = act.control
      if (reached.has(id) || holder.bad.has(act)) continue
      const epoch = await holder.unwrap(id, bytes.subarray(offset, offset + WRAP.size))
      if (epoch === undefined) holder.bad.add(act)
      else {
        this.add(epoch)
        this.#followLinks()
        reached = this.unlocked(holder.opened.add(id))
      }
    }
  }

  /** Undefined for the recovery key on a linked device, which does not have it. */
  async #holder(identity: SigningIdentity, device: string, tag: string): Promise<Holder | undefined> {
    if (this.#holders.has(tag)) return this.#holders.get(tag)
    const keys = this.#secrets.get(identity) ?? (await deviceKeys(identity))
    this.#secrets.set(identity, keys)
    const key = device === RECOVERY ? keys.root?.recoveryKey : keys.exchangeKey
    if (key)
      this.#holders.set(tag, { unwrap: await unwrapper(this.#address, tag, key), opened: new Set(), bad: new Set() })
    return this.#holders.get(tag)
  }

  #followLinks(): void {
    for (const epoch of this.#epochs.values()) {
      for (const act of this.#ledger.handovers.get(epoch.id) ?? []) {
        if (act.control.op !== 'EPOCH' || this.#links.has(act)) continue
        const opened = act.control.earlier.flatMap(([id, wrapped]) => this.#earlier(epoch, id, wrapped) ?? [])
        for (const earlier of opened) this.add(earlier)
        this.#links.set(
          act,
          opened.map(({ id }) => id),
        )
      }
    }
  }

  #earlier(under: Epoch, id: string, wrapped: Uint8Array): Epoch | undefined {
    try {
      const epoch = new Epoch(this.#address, under.decrypt(wrapped))
      return epoch.id === id ? epoch : undefined
    } catch {
      return undefined
    }
  }
}

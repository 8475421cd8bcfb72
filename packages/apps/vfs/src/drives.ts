import { HashloomError } from '@hashloom/interface'
import type { Drive, HashloomNode } from '@hashloom/node'
import { driveVolume } from './drive.ts'
import { nameOf, type Volume } from './volume.ts'

/** A name that a directory can have, and that cannot be taken for the end of an address. */
const USABLE = /^(?!\.\.?$|zdpu)[^/\0]{1,80}$/

/** The drives of a repository, each under one name, which it keeps for as long as the view lasts. */
export class Drives {
  readonly #node: HashloomNode
  readonly #addresses = new Map<string, string>()
  readonly #open = new Map<string, Promise<{ drive: Drive; volume: Volume }>>()
  #closed = false

  constructor(node: HashloomNode) {
    this.#node = node
  }

  /** A drive whose own name is shared or unusable goes by the end of its address. */
  async names(): Promise<string[]> {
    const drives = (await this.#node.databases.list()).filter(({ type }) => type === 'drive')
    const present = new Set(drives.map(({ address }) => address))
    for (const [name, address] of this.#addresses) if (!present.has(address)) this.#addresses.delete(name)
    const named = new Set(this.#addresses.values())
    const counts = new Map<string, number>()
    for (const { name } of drives) counts.set(name, (counts.get(name) ?? 0) + 1)
    for (const { name, address } of drives) {
      if (named.has(address)) continue
      this.#addresses.set(USABLE.test(name) && counts.get(name) === 1 ? name : nameOf(address), address)
    }
    return [...this.#addresses.keys()]
  }

  async volume(name: string): Promise<Volume | undefined> {
    if (!this.#open.has(name)) await this.names()
    if (this.#closed) throw new HashloomError('ERR_CLOSED', 'the view of the drives is closed')
    const address = this.#addresses.get(name)
    if (address === undefined) return undefined
    if (!this.#open.has(name)) {
      const open = (): Promise<Drive> => this.#node.drive(address)
      const forget = (): void => void this.#open.delete(name)
      const opening = open().then((drive) => {
        // Dropping a drive closes its handles.
        drive.events.on('close', forget)
        return { drive, volume: driveVolume(drive, open) }
      })
      opening.catch(forget)
      this.#open.set(name, opening)
    }
    return (await this.#open.get(name)!).volume
  }

  async close(): Promise<void> {
    this.#closed = true
    // One that failed to open has told its caller.
    const opened = await Promise.allSettled(this.#open.values())
    await Promise.all(opened.map((each) => each.status === 'fulfilled' && each.value.drive.close()))
  }
}

// Adds, pins, edits, database writes and reads over RPC, which remember what they have been promised.
import { seededBytes } from '../testing/random.ts'

/** A call that was not acknowledged. What it was to do may or may not have happened. */
export class Failed extends Error {}

export async function call(api: string, route: string, content?: Uint8Array): Promise<Buffer> {
  const body = content && new FormData()
  body?.append('file', new Blob([content as Uint8Array<ArrayBuffer>]))
  try {
    const response = await fetch(`${api}/api/${route}`, { method: 'POST', body })
    const bytes = Buffer.from(await response.arrayBuffer())
    if (response.ok) return bytes
    throw new Error(`${response.status} ${bytes}`)
  } catch (cause) {
    throw new Failed(`${route}: ${(cause as Error).message}`, { cause })
  }
}

interface Promised {
  /** The route that reads it, and what that must give. */
  readonly read: string
  readonly expected: () => Uint8Array
  readonly remove: string
}

/** One client. It touches only what it has written, so it knows what each read must give. */
export class Client {
  readonly promised: Promised[] = []
  readonly #name: string
  readonly #random: (below: number) => number
  #count = 0

  constructor(name: string, random: (below: number) => number) {
    this.#name = name
    this.#random = random
  }

  /** One or two operations, and resolves to how many. It rejects with `Failed`, or with another error if a read is wrong. */
  async step(api: string): Promise<number> {
    const random = this.#random
    const name = `${this.#name}-${this.#count++}`
    // Most files are small. Some start alike, so that one client's garbage is what another adds.
    const size = random(100) === 0 ? 1_500_000 : 1 + random(4000)
    const content = (): Uint8Array =>
      Buffer.concat([seededBytes(size > 4000 ? 262_144 : 0), Buffer.from(name), seededBytes(size, name)])
    const kind = random(20)
    if (kind < 4) {
      const { Hash } = JSON.parse(String(await call(api, `v0/add?pin=${kind < 2}`, content())))
      if (kind === 2) await call(api, `v0/pin/add?arg=${Hash}&offline=true`)
      if (kind < 3)
        this.promised.push({
          read: `v0/cat?offline=true&arg=${Hash}`,
          expected: content,
          remove: `v0/pin/rm?arg=${Hash}`,
        })
      return kind === 2 ? 2 : 1
    }
    if (kind < 6) {
      const path = `/load/${this.#name}/${random(32)}/${name}`
      await call(api, `v0/files/write?create=true&parents=true&arg=${path}`, content())
      this.promised.push({
        read: `v0/files/read?offline=true&arg=${path}`,
        expected: content,
        remove: `v0/files/rm?arg=${path}`,
      })
    } else if (kind < 10) {
      const key = `arg=load&arg=${name}`
      await call(api, `hashloom/v1/db/put?${key}&arg=${size}`)
      const expected = (): Uint8Array => Buffer.from(`${JSON.stringify({ key: name, value: size })}\n`)
      this.promised.push({ read: `hashloom/v1/db/get?${key}`, expected, remove: `hashloom/v1/db/del?${key}` })
    } else if (this.promised.length === 0) return 0
    else if (kind < 13) await call(api, this.promised.splice(random(this.promised.length), 1)[0]!.remove)
    else await check(api, this.promised[random(this.promised.length)]!)
    return 1
  }
}

export async function check(api: string, { read, expected }: Promised): Promise<void> {
  const bytes = await call(api, read).catch((error: Failed) => {
    throw /ERR_NOT_FOUND/.test(error.message) ? new Error(`an acknowledged write is gone: ${error.message}`) : error
  })
  if (!bytes.equals(expected())) throw new Error(`${read} gave other bytes than were written`)
}

import type { Tunnels } from '@hashloom/tunnels'
import type { Mounts } from './setup/mounts.ts'

type Given<Value> = Readonly<Record<string, Value | undefined>>

export interface MirrorState {
  /** `waiting` is with no peer, and `failed` is tried again. */
  readonly state: 'starting' | 'syncing' | 'up to date' | 'waiting' | 'failed' | 'paused' | 'stopped'
  readonly reason?: string | undefined
  readonly peers: readonly string[]
  readonly progress?: { readonly direction: 'push' | 'pull'; readonly done: number; readonly total: number } | undefined
  /** Of the paths that the last round had to leave as they were. */
  readonly errors: readonly { readonly path: string; readonly message: string }[]
}

export interface RequestRecord {
  readonly id: number
  /** The command's full name. */
  readonly name: string
  readonly args: readonly string[]
  readonly options: Given<unknown>
  readonly start: number
  end?: number
}

/** Their arguments may be secrets, or the values of an encrypted database. */
const PRIVATE_COMMAND = /^(config|pin remote service|db|drive|search|pinning)( |$)/
const PRIVATE_OPTION = /auth|pass|secret/
const MAX_ENDED = 1000
const MAX_ARGUMENTS = 32

/** What goes on in a daemon from one command to the next. */
export class Activity {
  /** Made by the first `p2p` command. */
  tunnels: Tunnels | undefined
  /** How each of the daemon's mirrors is getting on, by its folder. */
  readonly mirrors: Map<string, () => Promise<MirrorState>> = new Map()
  /** Made by the first mount. The daemon closes it. */
  mounts: Mounts | undefined
  /** Hears of each collection that has ended. `freed` is in bytes. */
  onCollection: ((run: { removed: number; freed: number; seconds: number }) => void) | undefined
  /** Whether the `pubsub` commands are served. Databases and names use pubsub either way. */
  pubsubCommands = true
  /** Milliseconds for which a request is listed after its end. */
  keepTime = 60_000
  readonly #active = new Set<RequestRecord>()
  readonly #ended: RequestRecord[] = []
  #nextId = 0

  /** Notes a request of RPC. Returns the function that notes its end. */
  begin(name: string, call: { readonly args: Given<string | string[]>; readonly options: Given<unknown> }): () => void {
    const hidden = PRIVATE_COMMAND.test(name)
    const args = hidden ? [] : Object.values(call.args).flatMap((words) => words ?? [])
    const options = Object.entries(hidden ? {} : call.options).filter(([key]) => !PRIVATE_OPTION.test(key))
    const record: RequestRecord = {
      id: this.#nextId++,
      name,
      args: args.slice(0, MAX_ARGUMENTS),
      options: Object.fromEntries(options),
      start: Date.now(),
    }
    this.#active.add(record)
    return () => {
      record.end = Date.now()
      this.#active.delete(record)
      if (this.#ended.push(record) > MAX_ENDED) this.#ended.shift()
    }
  }

  /** Those under way and those that ended lately, in the order in which they began. */
  requests(): RequestRecord[] {
    const since = Date.now() - this.keepTime
    return [...this.#active, ...this.#ended.filter(({ end }) => end! > since)].sort((a, b) => a.id - b.id)
  }

  forgetEnded(): void {
    this.#ended.length = 0
  }
}

import type { AbortOptions, SigningIdentity } from '@hashloom/interface'
import type { Receipt, Request } from '../invitations/request.ts'
import type { Self } from '../proof/proof.ts'
import type { KnownPeer } from './book.ts'
import type { Club } from './club.ts'
import type { Dialler } from './dialler.ts'
import type { JoiningHost } from './host.ts'
import type { Rows } from './rows.ts'

/** By the tag of the address. It outlives a drop, so that a person's other devices do not bring the database back. */
export interface DatabaseRow {
  readonly address: string
  readonly peers: readonly KnownPeer[]
  /** Whether this node has joined as a keeper. */
  readonly keep: boolean
}

/** By the tag of the address: a request of this node's that a keeper has taken. */
export interface PendingRow {
  readonly address: string
  readonly request: Request
  readonly receipt: Receipt
  readonly places: readonly string[]
  /** Why it was refused in the end. */
  readonly refusal: { readonly code: string; readonly reason: string } | null
}

/** By person, tag and device: a device's signed word that a database is one of its person's. */
export interface ClaimRow {
  readonly address: string
  readonly publicKey: string
  readonly card: Uint8Array
  readonly signature: Uint8Array
}

/** By the person's id. A node has one once it has linked a device, or was linked or recovered itself. */
export interface PersonRow {
  /** The cards of the devices that were linked from here, and are to be in every database. */
  readonly linked: readonly { readonly publicKey: string; readonly card: Uint8Array; readonly name: string | null }[]
  /** Devices that are to be in no database. */
  readonly removed: readonly string[]
  /** Devices that somebody has removed from a database. They may be lost, so they are added to no other. */
  readonly doubted: readonly string[]
  readonly peers: readonly KnownPeer[]
}

/** What the parts of joining share. */
export interface Context {
  readonly host: JoiningHost
  /** Undefined without a network. */
  readonly dialler: Dialler | undefined
  readonly rows: {
    readonly databases: Rows<DatabaseRow>
    readonly pending: Rows<PendingRow>
    /** By tag and device: the requests that wait at this keeper. */
    readonly waiting: Rows<Receipt>
    readonly claims: Rows<ClaimRow>
    readonly people: Rows<PersonRow>
  }
  /** The databases that are open, by address. */
  readonly clubs: Map<string, Club>
  /** The device that signs as `identity`, which is by default the node's. */
  self(identity?: SigningIdentity): Promise<Self>
  /** Runs work that nobody awaits. The node waits for it when it closes. */
  background(work: () => Promise<unknown>, onError?: (error: unknown) => void): void
}

/** Runs `work` on a local database, which is opened for it if need be. */
export async function withClub<Result>(
  { host, clubs }: Context,
  address: string,
  work: (club: Club) => Promise<Result>,
  options?: AbortOptions,
): Promise<Result> {
  const held = await host.open(address, options)
  try {
    return await work(clubs.get(address)!)
  } finally {
    await held.close()
  }
}

/** Changes the peers that are remembered for a database. */
export async function notePeers(
  { rows }: Context,
  tag: string,
  address: string,
  change: (peers: readonly KnownPeer[]) => readonly KnownPeer[],
): Promise<readonly KnownPeer[]> {
  let peers: readonly KnownPeer[] = []
  await rows.databases.update(tag, (row = { address, peers: [], keep: false }) => {
    peers = change(row.peers)
    return { ...row, peers }
  })
  return peers
}

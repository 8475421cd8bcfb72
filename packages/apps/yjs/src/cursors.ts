import { decodeValue, encodeValue } from '@hashloom/cbor'
import type { ReplicaPeers } from '@hashloom/interface'
import {
  type Awareness,
  applyAwarenessUpdate,
  encodeAwarenessUpdate,
  removeAwarenessStates,
} from 'y-protocols/awareness'
import { isClientOf } from './clients.ts'

const KIND = 'yjs'

interface Member {
  /** The person's id. */
  readonly id: string
  /** What they may do. */
  readonly role: string
  /** The signing key of each of their devices. */
  readonly devices: readonly string[]
}

/** What cursors need of a database. */
export interface Audience {
  /** Carries the cursors. */
  readonly sync?: { readonly messages: ReplicaPeers } | undefined
  /** Says who may see them. */
  readonly members?: { list(): Promise<readonly Member[]> } | undefined
}

/** Shares the local state of `awareness` with the peers that have the same text open, until the result is called. */
export function shareCursors(db: Audience, text: string, awareness: Awareness): () => void {
  const messages = db.sync?.messages
  if (messages === undefined) return () => {}
  /** The peer that each remote client is at. */
  const peers = new Map<number, string>()
  let members: Promise<readonly Member[]> | undefined
  let stopped = false

  /** The person at a peer, or true if anyone may read. False for a keeper, which is a peer too but reads nothing. */
  async function readerAt(peer: string): Promise<string | boolean> {
    const device = await messages!.member(peer)
    if (device === undefined || db.members === undefined) return true
    members ??= db.members.list().finally(() => (members = undefined))
    const member = (await members).find(({ devices }) => devices.includes(device))
    return member !== undefined && member.role !== 'keeper' && member.id
  }

  /** With `greets`, those who get it answer with their own state. */
  function send(to: readonly string[], greets: boolean): void {
    const data = encodeValue([text, greets, encodeAwarenessUpdate(awareness, [awareness.clientID])])
    const sendTo = async (peer: string): Promise<unknown> => (await readerAt(peer)) && messages!.send(peer, KIND, data)
    // A cursor that is lost is sent again within 15 seconds.
    void Promise.allSettled(to.map(sendTo))
  }

  async function receive(data: Uint8Array, peer: string): Promise<void> {
    const [about, greets, update] = decodeValue(data) as [string, boolean, Uint8Array]
    const client = about === text ? soleClient(update) : undefined
    if (client === undefined || client === awareness.clientID) return
    const reader = await readerAt(peer)
    if (stopped || !(typeof reader === 'string' ? isClientOf(client, reader) : reader)) return
    peers.set(client, peer)
    applyAwarenessUpdate(awareness, update, messages)
    if (greets) send([peer], false)
  }

  function onUpdate({ added, updated, removed }: Record<string, number[]>): void {
    for (const client of removed!) peers.delete(client)
    if ([added, updated, removed].flat().includes(awareness.clientID)) send(messages!.list(), false)
  }

  // What a peer has garbled is passed over.
  const stopListening = messages.listen(KIND, (data, peer) => receive(data, peer).catch(() => {}))
  const stopWatching = messages.onChange((peer, present) => {
    if (present) return send([peer], true)
    removeAwarenessStates(
      awareness,
      [...peers].filter(([, at]) => at === peer).map(([client]) => client),
      messages,
    )
  })
  awareness.on('update', onUpdate)
  // A state is taken only with a clock above 0, which setting it again gives.
  awareness.setLocalState(awareness.getLocalState())
  send(messages.list(), true)
  return () => {
    awareness.setLocalState(null)
    stopped = true
    awareness.off('update', onUpdate)
    stopListening()
    stopWatching()
  }
}

/** The client of an awareness update that is about exactly one. It starts with their number and its id, as varints. */
function soleClient(update: Uint8Array): number | undefined {
  const last = update.findIndex((byte, at) => at > 0 && byte < 0x80)
  if (update[0] !== 1 || last < 0) return undefined
  return update.subarray(1, last + 1).reduceRight((id, byte) => id * 0x80 + (byte & 0x7f), 0)
}

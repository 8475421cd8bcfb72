// The page's logic: a node, a room, files and presence. Drawing is in view.js.
import { browserNetwork } from '@hashloom/libp2p/browser'
import { createNode } from '@hashloom/node'
import { startComposer } from './composer.js'
import { followPresence } from './presence.js'
import { MAX_NAME, newestIn, openRoom, post, ROOM_ID } from './room.js'
import { followMessages } from './timeline.js'
import * as view from './view.js'

/** The relay's address, which the server writes into the bundle. */
const relay = RELAY
const relayId = relay.split('/').at(-1)

async function main() {
  if (location.hash === '') history.replaceState(null, '', `#${crypto.randomUUID().replaceAll('-', '')}`)
  addEventListener('hashchange', () => location.reload())
  void navigator.serviceWorker?.register('/offline.js')
  const id = location.hash.slice(1)
  if (!ROOM_ID.test(id)) return view.showBadLink(/[\w-]{1,64}/.exec(id)?.[0])

  const node = await createNode({ directory: 'chat', network: browserNetwork({ relays: [relay] }) })
  const room = await openRoom(node, id)
  const self = node.identity.id
  const name = () => (localStorage.name || `Guest ${self.slice(-4)}`).slice(0, MAX_NAME)
  const people = await followPresence(node.network.pubsub, `${room.address}/presence`, () => ({
    name: name(),
    author: self,
  }))
  const state = { written: false, saving: 0, refusal: '' }

  // The relay has room for only so many, so one in which nobody has written is not worth its place.
  async function askToKeep() {
    const response = state.written && (await fetch(`/rooms/${id}`, { method: 'PUT' }).catch(() => {}))
    if (response) state.refusal = response.ok ? '' : await response.text()
  }
  node.network.onPeer(({ type, peer }) => type === 'connect' && peer === relayId && askToKeep())

  // The size is only the sender's word, so no more than that is read.
  const read = ({ cid, size }) => node.cat(cid, { length: size })
  const timeline = followMessages(room, (items, more) => {
    view.showMessages(items, { more, self, read })
    if (state.written || items.length === 0) return
    state.written = true
    void askToKeep()
  })

  view.start({ name: name(), self, timeline, onName: (value) => localStorage.setItem('name', value.trim()) })
  startComposer(async (text, file) => {
    state.saving++
    view.showState(state)
    try {
      const cid = file && (await node.add(file, { profile: 'unixfs-v1-2025' })).cid
      const attached = file && { file: { cid, name: file.name, size: file.size, type: file.type } }
      await post(room, { name: name(), text, ...attached })
    } finally {
      state.saving--
    }
  })
  void findContent(room, id).then(view.showPlaceholder)

  for (;;) {
    // A status that was read while a message was being saved does not cover it.
    const before = state.saving
    const status = await room.status()
    const connections = node.network.inspect.connections()
    const route = (peer) => (connections.some((each) => each.peer === peer && each.direct) ? 'direct' : 'relayed')
    const relayed = connections.some(({ peer }) => peer === relayId)
    const kept = status.content?.keepers.includes(relayId)
    view.showPeople([...people].map(([peer, person]) => ({ ...person, route: route(peer) })))
    view.showState({ ...state, ...status, saving: before + state.saving, relayed, kept })
    await new Promise((resolve) => setTimeout(resolve, 300))
  }
}

/** What to say while no message shows. A room is empty only once the relay has said so. */
async function findContent(room, id) {
  try {
    const { status } = await fetch(`/rooms/${id}`, { signal: AbortSignal.timeout(15_000) })
    if (status !== 404) await room.synced()
    return (await newestIn(room)) ? 'loading' : 'empty'
  } catch {
    return 'unreachable'
  }
}

main().catch(view.showError)

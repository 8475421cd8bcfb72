// The page's logic: a node, a room, files and presence. Drawing is in view.js.
import { browserNetwork } from '@hashloom/libp2p/browser'
import { createNode } from '@hashloom/node'
import { followPresence } from './presence.js'
import { isMessage, MAX_NAME, openRoom, ROOM_ID } from './room.js'
import * as view from './view.js'

/** The relay's address, which the server writes into the bundle. */
const relay = RELAY
const relayId = relay.split('/').at(-1)
const PAGE = 200

async function main() {
  if (!ROOM_ID.test(location.hash.slice(1)))
    history.replaceState(null, '', `#${crypto.randomUUID().replaceAll('-', '')}`)
  addEventListener('hashchange', () => location.reload())
  void navigator.serviceWorker?.register('/offline.js')
  const id = location.hash.slice(1)

  const node = await createNode({ directory: 'chat', network: browserNetwork({ relays: [relay] }) })
  const room = await openRoom(node, id)
  const name = () => (localStorage.name || `Guest ${node.identity.id.slice(-4)}`).slice(0, MAX_NAME)
  const people = await followPresence(node.network.pubsub, `${room.address}/presence`, () => ({
    name: name(),
    author: node.identity.id,
  }))

  async function download({ cid, size }, onProgress) {
    const parts = []
    let done = 0
    // The size is only the sender's word, so no more than that is read.
    for await (const bytes of node.cat(cid, { length: size })) {
      parts.push(new Blob([bytes]))
      done += bytes.length
      onProgress(done / size)
    }
    return new Blob(parts)
  }

  let limit = PAGE
  const showMessages = coalesce(async () => {
    const messages = []
    let count = 0
    for await (const { hash, value } of room.iterator({ reverse: true, limit })) {
      count++
      if (!isMessage(value)) continue
      const { author } = await room.entry(hash)
      messages.unshift({ ...value, hash, author, own: author === node.identity.id })
    }
    view.showMessages(messages, { more: count === limit, download })
  })

  const showState = coalesce(async () => {
    const { peers, pending, unsent = 0 } = await room.status()
    const connections = node.network.inspect.connections()
    const route = (peer) => (connections.some((each) => each.peer === peer && each.direct) ? 'direct' : 'relayed')
    const relayed = connections.some(({ peer }) => peer === relayId)
    view.showPeople([...people].map(([peer, person]) => ({ ...person, route: route(peer) })))
    view.showState({ relayed, kept: peers.includes(relayId), peers: peers.length, pending, unsent })
  })

  view.start({
    name: name(),
    author: node.identity.id,
    onName(value) {
      localStorage.name = value.trim()
    },
    onMore() {
      limit += PAGE
      showMessages()
    },
    async onSend(text, file) {
      const message = { name: name(), text, time: Date.now() }
      if (file) {
        const { cid } = await node.add(file, { profile: 'unixfs-v1-2025' })
        message.file = { cid, name: file.name, size: file.size, type: file.type }
      }
      await room.add(message)
    },
  })

  // Without the relay's copy, a room works only while two of its members are online.
  const askToKeep = () => fetch(`/rooms/${id}`, { method: 'PUT' }).catch(() => {})
  node.network.onPeer(({ type, peer }) => type === 'connect' && peer === relayId && askToKeep())
  void askToKeep()

  setInterval(showState, 300)
  room.events.on('update', showMessages)
  showState()
  showMessages()
}

/** Runs `work` at once or, if it is running, once more afterwards. */
function coalesce(work) {
  let wanted = 0
  return async () => {
    if (wanted++ > 0) return
    while (wanted > 0) {
      wanted = 1
      await work().catch(view.showError)
      wanted--
    }
  }
}

main().catch(view.showError)

import { HashloomError } from '@hashloom/interface'

/**
 * A network made of timers. While `faulty`, pubsub loses, repeats and reorders messages, streams break, and block
 * requests go unanswered. Pubsub reaches neighbours only, so whatever goes further was passed on by replication.
 */
export function simulatedNetwork(random) {
  const hosts = new Map()
  const faults = { lost: 0, repeated: 0, broken: 0 }
  const network = { faulty: true, faults, start, link, unlink }
  const chance = (p) => network.faulty && random() < p
  const later = (step) => setTimeout(step, 1 + random() * 80)
  const closed = () => new HashloomError('ERR_CLOSED', 'the stream broke')

  function meet(a, b, event, topics = a.topics.keys()) {
    for (const topic of topics) {
      if (!b.topics.has(topic)) continue
      a.topics.get(topic)?.[event]?.(b.id)
      b.topics.get(topic)[event]?.(a.id)
    }
  }

  function link(one, other) {
    const [a, b] = [hosts.get(one), hosts.get(other)]
    if (!a || !b || a === b || a.links.has(b)) return
    const streams = new Set()
    a.links.set(b, streams)
    b.links.set(a, streams)
    meet(a, b, 'join')
  }

  function unlink(one, other) {
    const [a, b] = [hosts.get(one), hosts.get(other)]
    if (!a?.links.has(b)) return
    for (const abort of a.links.get(b)) abort()
    a.links.delete(b)
    b.links.delete(a)
    meet(a, b, 'leave')
  }

  function streamPair(a, b, protocol) {
    let broken = false
    const pipes = [0, 1].map(() => ({ chunks: [], arrived: 0, wake() {} }))
    const open = a.links.get(b)
    function abort() {
      broken = true
      open.delete(abort)
      for (const pipe of pipes) pipe.wake()
    }
    open.add(abort)
    async function put(pipe, chunk) {
      if (!broken && chance(0.01)) {
        faults.broken++
        abort()
      }
      if (broken) throw closed()
      pipe.chunks.push(chunk)
      later(() => {
        pipe.arrived++
        pipe.wake()
      })
    }
    return [b, a].map(({ id }, side) => ({
      peer: id,
      protocol,
      abort,
      end: () => put(pipes[side], null),
      async write(bytes) {
        const cut = Math.floor(random() * bytes.length)
        await Promise.all([put(pipes[side], bytes.subarray(0, cut)), put(pipes[side], bytes.subarray(cut))])
      },
      async *[Symbol.asyncIterator]() {
        for (const pipe = pipes[1 - side]; ; pipe.arrived--) {
          while (pipe.arrived === 0 && !broken) await new Promise((resolve) => Object.assign(pipe, { wake: resolve }))
          if (broken) throw closed()
          const chunk = pipe.chunks.shift()
          if (chunk === null) return
          yield chunk
        }
      },
    }))
  }

  function start(id, store, hasStreams) {
    const self = { id, store, topics: new Map(), handlers: new Map(), links: new Map() }
    hosts.set(id, self)
    const pubsub = {
      id,
      maxMessageSize: 1024 * 1024,
      async subscribe(topic, listener) {
        self.topics.set(topic, listener)
        for (const other of self.links.keys()) meet(self, other, 'join', [topic])
        return {
          async close() {
            self.topics.delete(topic)
            for (const other of self.links.keys()) meet(self, other, 'leave', [topic])
          },
        }
      },
      async publish(topic, data) {
        for (const other of self.links.keys()) {
          const copies = chance(0.3) ? 0 : chance(0.3) ? 2 : 1
          if (copies !== 1) faults[copies === 0 ? 'lost' : 'repeated']++
          for (let copy = 0; copy < copies; copy++) {
            later(async () => {
              const message = { topic, data, from: id }
              if ((await other.topics.get(topic)?.validate(message)) === 'accept')
                other.topics.get(topic)?.message(message)
            })
          }
        }
      },
    }
    const streams = {
      async open(peer, protocols) {
        await new Promise(later)
        const other = hosts.get(peer)
        if (!self.links.has(other)) throw new HashloomError('ERR_UNREACHABLE', `${peer} is not connected`)
        const protocol = [protocols].flat().find((name) => other.handlers.has(name))
        if (!protocol) throw new HashloomError('ERR_UNSUPPORTED', `${peer} speaks none of them`)
        const [ours, theirs] = streamPair(self, other, protocol)
        Promise.resolve(other.handlers.get(protocol)(theirs)).catch(theirs.abort)
        return ours
      },
      async handle(protocol, handler) {
        self.handlers.set(protocol, handler)
        return async () => void self.handlers.delete(protocol)
      },
    }
    const blocks = {
      async get(cid) {
        await new Promise(later)
        for (const { store } of chance(0.1) ? [] : [self, ...self.links.keys()]) {
          if (await store.has(cid)) return store.get(cid)
        }
        throw new HashloomError('ERR_NOT_FOUND', `nobody gave ${cid}`)
      },
    }
    function stop() {
      for (const other of [...self.links.keys()]) unlink(id, other.id)
      hosts.delete(id)
    }
    return {
      network: { pubsub, streams: hasStreams ? streams : undefined },
      session: () => ({ ...blocks, close() {} }),
      stop,
    }
  }

  return network
}

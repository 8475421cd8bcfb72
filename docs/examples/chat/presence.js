import { MAX_NAME } from './room.js'

const HELLO_MS = 2000

/** Who is here now, by peer id. It goes by pubsub alone, since nobody needs it later. */
export async function followPresence(pubsub, topic, describeSelf) {
  const people = new Map()
  const hello = () => pubsub.publish(topic, new TextEncoder().encode(JSON.stringify(describeSelf())))
  const parse = (data) => JSON.parse(new TextDecoder().decode(data))

  await pubsub.subscribe(topic, {
    validate({ data }) {
      const { name, author } = parse(data)
      return typeof name === 'string' && name.length <= MAX_NAME && typeof author === 'string' ? 'accept' : 'reject'
    },
    message: ({ from, data }) => people.set(from, { ...parse(data), seen: Date.now() }),
    join: hello,
    leave: (peer) => people.delete(peer),
  })
  setInterval(() => {
    // A tab in the background may get only one timer a minute.
    for (const [peer, { seen }] of people) if (Date.now() - seen > 90_000) people.delete(peer)
    void hello()
  }, HELLO_MS)
  return people
}

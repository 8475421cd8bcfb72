import { decodeEntry, decodeValue, hashBlock } from '@hashloom/entry'
import { HashloomError, type PubSubMessage, type TopicListener, type Validation } from '@hashloom/interface'
import type { Context } from '../context.ts'
import { Backoff, type Scope } from '../flow/scope.ts'
import type { Roster } from '../log/roster.ts'
import { announcementTopic, decodeAnnouncement } from './announcement.ts'
import type { Publisher } from './publisher.ts'

/** The sender of a message under the policy StrictNoSign. */
const ANONYMOUS = 'an unnamed peer'

/** Whether a block can be an entry of this database. Of an encrypted one, only the wrapping shows. */
async function checkEntry(data: Uint8Array, address: string): Promise<void> {
  if (data[0] === 0xa9) {
    const { id, hash } = await decodeEntry(data)
    if (id !== address) throw new HashloomError('ERR_CORRUPT', `entry ${hash} belongs to another database`)
  } else if (((data[0] ?? 0) & 0xe0) === 0x40) decodeValue(data, { name: 'a message' })
  else throw new HashloomError('ERR_CORRUPT', 'a message on the topic is not an entry')
}

/** Subscribes to both topics of a database, and stays so until `scope` ends. */
export async function listen(context: Context, scope: Scope, roster: Roster, publisher: Publisher): Promise<void> {
  const { replica } = context

  // Garbage is not passed on: it would end the process of an OrbitDB neighbour.
  const validator =
    (check: (data: Uint8Array) => unknown) =>
    async ({ data, from }: PubSubMessage): Promise<Validation> => {
      try {
        await check(data)
        return 'accept'
      } catch (error) {
        context.report(error, from ?? ANONYMOUS)
        return 'reject'
      }
    }

  const entries: TopicListener = {
    validate: validator((data) => checkEntry(data, replica.address)),
    join: (id) => scope.ended || roster.subscribed(id),
    leave: (id) => scope.ended || roster.unsubscribed(id),
    message({ data, from = ANONYMOUS }) {
      context.spawn(scope, async () => publisher.heard((await hashBlock(data)).hash))
      roster.walker(roster.get(from)).hear(data)
    },
  }

  const announcements: TopicListener = {
    validate: validator(decodeAnnouncement),
    join: (id) => roster.announcer(id, true),
    leave: (id) => roster.announcer(id, false),
    message({ data, from }) {
      const announcement = decodeAnnouncement(data)
      const { session, sequence, heads, marks, answers } = announcement
      if (session === publisher.session) return
      if (announcement.ask > 0) publisher.answer(announcement)
      const peer = roster.get(from ?? `${ANONYMOUS} (${session})`)
      peer.announces = true
      if (peer.link === 'hashloom') return
      const stale = peer.session === session && peer.sequence >= sequence
      if (!stale) Object.assign(peer, { session, sequence, length: announcement.length })
      roster.walker(peer).replace(stale ? (peer.heads ?? heads) : heads, answers[publisher.session] ?? 0, marks)
    },
  }

  await Promise.all([
    stay(context, scope, replica.address, entries),
    stay(context, scope, announcementTopic(replica.address), announcements),
  ])
}

async function stay(context: Context, scope: Scope, topic: string, listener: TopicListener): Promise<void> {
  const { network, retryDelay } = context
  for (const backoff = new Backoff(retryDelay); !scope.ended; ) {
    try {
      const subscription = await scope.within(({ signal }) =>
        network.pubsub.subscribe(topic, listener, { emitSelf: false, signal }),
      )
      await new Promise((resolve) => scope.onEnd(resolve))
      return await subscription.close()
    } catch (error) {
      if (!scope.ended) context.report(error)
      await scope.sleep(backoff.next()).catch(() => {})
    }
  }
}

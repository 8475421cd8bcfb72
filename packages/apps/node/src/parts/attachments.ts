import type { Database } from '@hashloom/database'
import { addAttachment, isAttachment, readAttachment } from '@hashloom/encrypted-file/attachment'
import { HashloomError } from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import { inScope, isScope } from '@hashloom/scopes'
import { onAbort } from '@hashloom/tasks'
import type { Attachments } from '../api/attachments.ts'
import type { Context } from '../context.ts'
import { holdUntilLinked } from './attachments-unlinked.ts'

export function attachmentsOf(context: Context<'reader'>, db: Database): Attachments {
  const { address } = db

  /** Null for a database that anybody may read. */
  async function scopeOfOpen(): Promise<string | null> {
    // It refuses a handle that is closed.
    await db.log.stat()
    return (await isScope(context.repository.datastore, address)) ? address : null
  }

  return {
    async add(content, options = {}) {
      const scope = await scopeOfOpen()
      const repository = scope === null ? context.repository : inScope(context.repository, scope)
      const stop = new AbortController()
      const signals = [options.signal, context.closing]
      const listening = signals.map((signal) => onAbort(signal, () => stop.abort(signal!.reason)))
      try {
        return await withLease(repository, async (lease) => {
          const attachment = await addAttachment(lease, content, { ...options, signal: stop.signal })
          await repository.commit({ changes: holdUntilLinked(address, attachment.cid) })
          return attachment
        })
      } finally {
        for (const stopListening of listening) stopListening()
      }
    },

    async *read(attachment, range) {
      if (!isAttachment(attachment)) {
        throw new HashloomError(
          'ERR_INVALID',
          'an attachment is the whole of what attachments.add gave: { cid, key, size }',
        )
      }
      const session = context.reader(attachment.cid, { scope: await scopeOfOpen(), cache: true })
      try {
        yield* readAttachment(
          { get: session.get, recycle: (bytes) => context.repository.blocks.recycle?.(bytes) },
          attachment,
          range,
        )
      } finally {
        session.close()
      }
    },
  }
}

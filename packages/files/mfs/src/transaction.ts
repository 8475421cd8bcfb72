import { type AbortOptions, type BlockReader, HashloomError, type Repository } from '@hashloom/interface'
import { turns, untilAborted } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import type { Committer } from './committer.ts'
import { Editor } from './editor.ts'
import { closed, quote } from './errors.ts'
import { filesOver } from './files.ts'
import type { Edit, Host, Session } from './host.ts'
import type { Profiles } from './profiles.ts'
import { Staging } from './staging.ts'
import type { Files } from './types.ts'

export interface TransactionSetting {
  readonly repository: Repository
  readonly committer: Committer
  readonly profiles: Profiles
  readonly reader: BlockReader
  session(root: CID): Session
}

/** One call of a transaction, and what it told the caller. */
interface Step {
  readonly edit: Edit<unknown>
  readonly answer: string
}

interface Attempt {
  /** Ends the pause of the other edits. */
  readonly resume: (() => void) | undefined
  /** Streams that have been read, in this attempt or an earlier one. */
  readonly spent: WeakSet<object>
}

class Conflict extends Error {}

/** How long a transaction that has met a conflict may hold back the other edits of this process. */
const PAUSE_MS = 1000
const MAX_ATTEMPTS = 100

export async function runTransaction<T>(
  setting: TransactionSetting,
  work: (files: Files) => Promise<T> | T,
  options: AbortOptions,
): Promise<T> {
  const spent = new WeakSet<object>()
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    // Without the pause, steady writers could starve it. Without its limit, `work` could wait for one of them for ever.
    const resume = attempt === 0 ? undefined : await setting.committer.pause(PAUSE_MS, options)
    const done = await attemptTransaction(setting, work, { resume, spent }, options).finally(resume)
    if (done !== undefined) return done.value
  }
  throw new HashloomError(
    'ERR_CONFLICT',
    `other writers changed what a transaction read, ${MAX_ATTEMPTS} times in a row`,
  )
}

/**
 * Runs `work` once on a private copy of the tree. If the root has moved by its end, its calls are replayed on the new
 * root. Only if one of them then answers differently could `work` have gone another way, and the result is undefined.
 */
async function attemptTransaction<T>(
  setting: TransactionSetting,
  work: (files: Files) => Promise<T> | T,
  { resume, spent }: Attempt,
  { signal }: AbortOptions,
): Promise<{ readonly value: T } | undefined> {
  const { committer } = setting
  const base = await committer.state({ signal })
  const staging = new Staging(setting.repository, setting.reader)
  const editor = new Editor(staging, setting.profiles, base)
  const inTurn = turns()
  const steps: Step[] = []
  let ended = false

  const host: Host = {
    change: async (edit, options) => {
      if (ended) throw closed('the transaction')
      return inTurn(async () => {
        signal?.throwIfAborted()
        options.signal?.throwIfAborted()
        try {
          const value = await edit(editor)
          steps.push({ edit, answer: answerOf(value) })
          return value
        } catch (error) {
          if (!options.signal?.aborted) steps.push({ edit, answer: failureOf(error) })
          throw error
        }
      })
    },
    look: async (names, options, look) => look((await host.change((tree) => tree.find(names, options), options)).cid),
    async holding(use) {
      if (ended) throw closed('the transaction')
      return use(await staging.lease())
    },
    onStream(content, names) {
      // A second run would find it empty, and commit that.
      if (spent.has(content)) {
        const advice = 'a transaction may run again, so open its streams inside it'
        throw new HashloomError('ERR_CONFLICT', `the stream for ${quote(names)} has been read already: ${advice}`)
      }
      if (['next', 'getReader', 'pipe', 'bodyUsed'].some((member) => member in content)) spent.add(content)
    },
    session(root) {
      const session = setting.session(root)
      return { get: (cid, options) => staging.get(cid, options, session), close: () => session.close?.() }
    },
  }

  try {
    const value = await untilAborted(Promise.resolve(filesOver(host)).then(work), signal)
    ended = true
    const result = await inTurn(() => editor.save({ signal }))
    await staging.spill()
    const committed = committer.submit(
      async (current, batch) => {
        if (batch.base?.version === base.version) return current.reset(result)
        for (const { edit, answer } of steps) {
          signal?.throwIfAborted()
          if ((await edit(current).then(answerOf, failureOf)) !== answer) throw new Conflict()
        }
      },
      { signal, alone: true, first: resume !== undefined },
    )
    resume?.()
    await committed
    return { value }
  } catch (error) {
    if (error instanceof Conflict) return undefined
    if (staging.missed && (await committer.state({ signal })).version !== base.version) return undefined
    throw error
  } finally {
    ended = true
    // As after any commit, a lease that cannot be released ends with the process.
    await inTurn(() => staging.clear()).catch(() => {})
  }
}

/** A look answers with a CID, and a write with where it went. */
function answerOf(value: unknown): string {
  const { cid, offset } = (value ?? {}) as { cid?: CID; offset?: number }
  return `${cid?.bytes} ${offset}`
}

function failureOf(error: unknown): string {
  return `failed with ${(error as { code?: unknown } | undefined)?.code}`
}

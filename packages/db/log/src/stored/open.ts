import { cidToHash, entryVerifier } from '@hashloom/entry'
import { identityResolver } from '@hashloom/identity'
import { HashloomError, type Repository } from '@hashloom/interface'
import { checkEncryption, checkProtection } from '@hashloom/protection'
import { checkKey } from '@hashloom/repository'
import type { StoredLog, StoredLogOptions } from './api.ts'
import type { Cutter } from './commit/apply.ts'
import { unlock, wrongCipher } from './commit/cipher.ts'
import { CommitQueue } from './commit/queue.ts'
import type { Transaction } from './commit/transaction.ts'
import { finishDrop } from './commit/upkeep.ts'
import { Source } from './history/source.ts'
import { Intake } from './intake/intake.ts'
import { openMoment } from './moment.ts'
import { rebuildLog } from './rebuild.ts'
import { createReplica } from './replica.ts'
import type { Codec } from './storage/format.ts'
import { keptAfter } from './storage/kept.ts'
import { KEPT, locate } from './storage/layout.ts'
import { keysOf } from './storage/rows.ts'
import { openTableKey } from './storage/tables.ts'
import type { TableKey } from './views.ts'
import { Writer } from './writing/writer.ts'

/** The id is a topic and part of a protocol's name, and has to fit in replication's first frame. */
const MAX_ID_LENGTH = 256
const DEFAULT_QUOTA = 2 ** 30

type Definition = NonNullable<StoredLogOptions['definition']>

/** Opens the log `options.id` in a repository, and creates it if it is new. It takes the same time for any length. */
export async function openLog(repository: Repository, options: StoredLogOptions): Promise<StoredLog> {
  return (await startLog(repository, options)).log
}

/** As `openLog`, with the parts that are inside. */
export async function startLog(
  repository: Repository,
  options: StoredLogOptions,
  cutter?: (queue: CommitQueue) => Cutter,
): Promise<{ log: StoredLog; intake: Intake }> {
  checkArguments(repository, options)
  const { data, replication: cipher } = options.encryption || {}
  const { id, identity, holdLinks, scope, definition = { blocks: [], changes: [] } } = options
  const { quota = DEFAULT_QUOTA, screen } = options.staging ?? {}
  const { identities = identityResolver(repository.blocks), verifier = entryVerifier(identities) } = options

  // An entry's scope is read from the address in its block.
  if (scope && (cipher || locate(id).owner !== id)) {
    throw new HashloomError('ERR_INVALID', `a private log needs a database's address, and no encryption.replication`)
  }
  const defining = definition.blocks.map(({ cid }) => cid)
  const source = new Source(scope ? await scope(repository, id, defining) : repository, id, cipher)
  source.private = scope !== undefined
  source.hashloomOnly = options.hashloomOnly === true
  source.codec = options.rowFormat as Codec | undefined
  const queue = new CommitQueue(source, options, data, cutter)
  const intake = new Intake({ queue, identities, verifier, quota, screen })
  const writer = new Writer(queue, { identity, holdLinks, released: () => queue.background(intake.drain()) })
  const { notices, view } = queue

  source.tableKey = await establish(queue, definition)
  const { length, staged } = await queue.settled()
  notices.announced = length
  let stopWatching = repository.datastore.watch?.(() => queue.background(queue.refresh()))
  if (staged > 0) queue.background(intake.retry())

  const served = new Set(definition.blocks.map(({ cid }) => cidToHash(cid)))
  const log: StoredLog = {
    ...createReplica(intake, served, queue.checkOpen),
    replica: (check) => createReplica(intake, served, check),
    append: (operations, given) => writer.append(operations, given),
    idle: () => writer.idle,
    transact: (work, given) => queue.transact(work, given),
    state: () => queue.settled(),
    read: () => queue.settled().then(() => view),
    stored: () => queue.state(),
    moment: (abort) => openMoment(queue, abort),
    refresh: () => queue.refresh(),
    retry: () => queue.background(intake.retry()),
    async rebuild({ blocks = repository.blocks, signal } = {}) {
      queue.checkOpen()
      await rebuildLog(queue, blocks, { signal })
    },
    observe(observer) {
      notices.observers.add(observer)
      return () => void notices.observers.delete(observer)
    },
    async checkCipher(other) {
      if (other === cipher) return
      const state = await queue.state()
      if ((await openTableKey(view.rows, state.logKey, other)) === undefined) throw wrongCipher(id, state, other)
    },
    async close() {
      stopWatching?.()
      stopWatching = undefined
      await queue.close()
      if (options.verifier === undefined) verifier.close()
    },
  }
  return { log, intake }
}

function checkArguments(repository: Repository, options: StoredLogOptions): void {
  const invalid = (message: string): HashloomError => new HashloomError('ERR_INVALID', message)
  if (typeof repository?.commit !== 'function') {
    throw invalid('a stored log needs a repository, such as memoryRepository() or node.repository')
  }
  if (typeof options?.id !== 'string' || options.id === '' || options.id.length > MAX_ID_LENGTH) {
    throw invalid(`the id of a stored log is a text of 1 to ${MAX_ID_LENGTH} characters`)
  }
  checkKey(options.id)
  if (!((options.staging?.quota ?? 0) >= 0)) throw invalid('staging.quota is a number of bytes')
  checkProtection('a stored log', options, ['encryption'])
  checkEncryption(options.encryption)
}

/** Stores the log if it is new, and resolves to the key of its tables. */
async function establish({ committer, cutter }: CommitQueue, definition: Definition): Promise<TableKey> {
  for (;;) {
    const { result: key } = await committer.commit(async (tx) => {
      if (tx.state.phase === 'drop') return undefined
      if (tx.state.revision === 0) await create(tx, definition)
      if (tx.state.cut === '') await cutter?.recover(tx)
      return unlock(tx)
    })
    if (key !== undefined) return key
    await finishDrop(committer)
  }
}

async function create(tx: Transaction, { blocks, changes }: Definition): Promise<void> {
  if (await hasRemains(tx.source)) tx.rebuild()
  await tx.chooseFormat()
  tx.store(KEPT.definition, blocks)
  for (const change of changes) tx.change(change)
}

/** Without a state row, whatever else is found is what remains of a damaged log. The kept blocks are the truth. */
async function hasRemains({ repository: { datastore }, owner, prefix }: Source): Promise<boolean> {
  for await (const _ of keptAfter(datastore, owner, KEPT.entries)) return true
  return (await keysOf(datastore.range({ prefix, limit: 1 }))).length > 0
}

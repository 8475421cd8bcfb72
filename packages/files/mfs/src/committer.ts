import type { AbortOptions, BlockReader, Change, Condition, Repository } from '@hashloom/interface'
import { createPacer, onAbort } from '@hashloom/tasks'
import { equals } from 'multiformats/bytes'
import { Editor } from './editor.ts'
import { closed } from './errors.ts'
import type { Profiles } from './profiles.ts'
import { Staging } from './staging.ts'
import { decodeState, encodeState, ROOT_KEY, type Stored, sameTree, stateChanges } from './state.ts'

/** What a job may add to the commit of its batch. */
export interface Batch {
  /** The state that the batch starts from. */
  readonly base: Stored | undefined
  readonly conditions: Condition[]
  readonly changes: Change[]
}

export interface JobOptions extends AbortOptions {
  /** Gets a commit to itself, so it may fail halfway, and may add to the commit. */
  readonly alone?: boolean
  /** Goes ahead of those that wait. */
  readonly first?: boolean
  /** It only removes, and so may use what the repository keeps in reserve for a full disk. */
  readonly frees?: boolean | undefined
}

interface Job extends JobOptions {
  run(editor: Editor, batch: Batch): Promise<unknown>
  resolve(value: unknown): void
  reject(reason: unknown): void
  /** From here on, an abort no longer takes it out of the queue. */
  begin(): void
}

type Outcome = { readonly value: unknown } | { readonly error: unknown }

const MAX_BATCH = 1024

/**
 * Applies edits to the stored root. Those that wait at the same time share one commit, which holds only if no other
 * process has moved the root; if one has, they are applied again to its root. No lock is taken, so none is left behind.
 */
export class Committer {
  readonly #repository: Repository
  readonly #profiles: Profiles
  readonly #staging: Staging
  readonly #onCommit: (state: Stored) => void
  #waiting = new Set<Job>()
  #running: Promise<void> | undefined
  #closed = false
  #known: Stored | undefined
  /** The editor that made the last commit, which has its directories in memory. */
  #warm: { readonly state: Stored; readonly editor: Editor } | undefined

  constructor(repository: Repository, reader: BlockReader, profiles: Profiles, onCommit: (state: Stored) => void) {
    this.#repository = repository
    this.#profiles = profiles
    this.#staging = new Staging(repository, reader)
    this.#onCommit = onCommit
  }

  /** The state now. The first call on a repository stores the empty root. */
  async state(options: AbortOptions = {}): Promise<Stored> {
    if (this.#closed) throw closed('the file system')
    return (await this.peek(options)) ?? this.submit(async () => {}, options).then(() => this.state(options))
  }

  submit<T>(
    run: (editor: Editor, batch: Batch) => Promise<T>,
    { signal, alone, first, frees }: JobOptions,
  ): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.#closed) throw closed('the file system')
      signal?.throwIfAborted()
      const abort = (): void => {
        job.begin()
        if (this.#waiting.delete(job)) reject(signal!.reason)
      }
      const job: Job = { run, resolve, reject, signal, alone, frees, begin: onAbort(signal, abort) }
      if (first) this.#waiting = new Set([job, ...this.#waiting])
      else this.#waiting.add(job)
      this.#running ??= this.#drain()
    })
  }

  /** Holds back all other edits for at most `milliseconds`. Resolves, once it does, to the function that ends this. */
  pause(milliseconds: number, options: AbortOptions): Promise<() => void> {
    return new Promise((paused, reject) => {
      let timer: ReturnType<typeof setTimeout> | undefined
      const wait = async (): Promise<void> => {
        // A job may be run again, and one pause is enough.
        if (timer !== undefined) return
        await new Promise<void>((resume) => {
          timer = setTimeout(resume, milliseconds)
          paused(resume)
        })
        clearTimeout(timer)
      }
      this.submit(wait, { signal: options.signal, alone: true }).catch(reject)
    })
  }

  /** Refuses new edits, and finishes those that were made. */
  async close(): Promise<void> {
    this.#closed = true
    await this.#running
  }

  /** Undefined if nothing has been committed yet. */
  async peek({ signal }: AbortOptions = {}): Promise<Stored | undefined> {
    const value = await this.#repository.datastore.get(ROOT_KEY, { signal })
    if (value === undefined) return undefined
    if (this.#known === undefined || !equals(this.#known.value, value)) this.#known = decodeState(ROOT_KEY, value)
    return this.#known
  }

  async #drain(): Promise<void> {
    // Lets calls that are made in the same tick join.
    await undefined
    while (this.#waiting.size > 0) {
      const jobs: Job[] = []
      for (const job of this.#waiting) {
        if (jobs.length === MAX_BATCH || (jobs.length > 0 && (job.alone || jobs[0]!.alone))) break
        this.#waiting.delete(job)
        job.begin()
        jobs.push(job)
      }
      await this.#settle(jobs)
    }
    this.#running = undefined
  }

  async #settle(jobs: readonly Job[]): Promise<void> {
    const outcomes = await this.#outcomes(jobs)
    // The commit is in, whatever becomes of the lease: one that cannot be released ends with the process.
    await this.#staging.clear().catch(() => {})
    for (const [index, outcome] of outcomes.entries()) {
      if ('error' in outcome) jobs[index]!.reject(outcome.error)
      else jobs[index]!.resolve(outcome.value)
    }
  }

  async #outcomes(jobs: readonly Job[]): Promise<Outcome[]> {
    try {
      for (let attempt = 0; ; attempt++) {
        const outcomes = await this.#attempt(jobs)
        if (outcomes !== undefined) return outcomes
        // At random, or two processes in step would go on spoiling each other's commits.
        if (attempt > 0) await new Promise((resolve) => setTimeout(resolve, Math.random() * Math.min(attempt, 8)))
      }
    } catch (error) {
      if (!(error instanceof SaveFailure)) return jobs.map(() => ({ error }))
      if (jobs.length === 1) return [{ error: error.cause }]
      // One edit has made a directory that cannot be written, and the others are not to blame.
      const outcomes: Outcome[] = []
      for (const job of jobs) outcomes.push(...(await this.#outcomes([job])))
      return outcomes
    }
  }

  /** Undefined if the root has moved meanwhile. */
  async #attempt(jobs: readonly Job[]): Promise<Outcome[] | undefined> {
    const staging = this.#staging
    const base = await this.peek()
    const warm = this.#warm
    const editor =
      warm !== undefined && warm.state === base ? warm.editor : new Editor(staging, this.#profiles, base ?? {})
    const batch: Batch = { base, conditions: [{ key: ROOT_KEY, value: base?.value }], changes: [] }
    const isStale = async (): Promise<boolean> => staging.missed && (await this.peek())?.version !== base?.version
    this.#warm = undefined
    staging.missed = false

    const outcomes: Outcome[] = []
    const pace = createPacer()
    for (const job of jobs) {
      try {
        job.signal?.throwIfAborted()
        outcomes.push({ value: await job.run(editor, batch) })
      } catch (error) {
        if (await isStale()) return undefined
        if (job.alone) return [{ error }]
        outcomes.push({ error })
      }
      await pace()
    }

    // A commit that several calls share is not for one of them to abort.
    const abort = jobs.length === 1 && 'value' in outcomes[0]! ? { signal: jobs[0]!.signal } : {}
    let state: Stored
    try {
      const saved = await editor.save(abort)
      state = base !== undefined && sameTree(base, saved) ? base : encodeState(saved, (base?.version ?? 0) + 1)
    } catch (cause) {
      if (await isStale()) return undefined
      throw new SaveFailure('', { cause })
    }
    const { conditions } = batch
    const changes = state === base ? batch.changes : [...batch.changes, ...stateChanges(ROOT_KEY, state)]
    const commit = { blocks: staging.blocks, conditions, changes, frees: jobs.every(({ frees }) => frees) || undefined }
    if (changes.length > 0 && !(await this.#repository.commit(commit, abort))) return undefined
    this.#warm = { state, editor }
    if (state !== base) {
      this.#known = state
      this.#onCommit(state)
    }
    return outcomes
  }
}

class SaveFailure extends Error {}

import { type ContentReport, HashloomError, type IngestResult } from '@hashloom/interface'
import type { Context } from '../context.ts'
import { Flag, type Scope } from '../flow/scope.ts'
import type { Fault, MessageOf } from '../stream/frames.ts'
import { refusalText } from './standing.ts'

/** `trying` is before the first stream, and after one has failed. With `none`, only pubsub is left. */
export type Link = 'trying' | 'hashloom' | 'orbitdb' | 'none'

/** What is known of one source of entries, for one log. */
export class Peer {
  readonly id: string
  readonly scope: Scope
  link: Link = 'none'
  /** Whether it is a neighbour that holds the log and may read it, rather than heard through others. */
  member = false
  /** Whether it is a neighbour on the log's topic. */
  subscribed = false
  /** Whether it is on the topic where heads are announced, and so answers there. */
  announces = false
  /** What it has announced. Undefined until it has. */
  heads: readonly string[] | undefined
  /** The length of its log, if it has said. */
  length: number | undefined
  /** The latest ticket that `heads` is as new as. */
  answered = 0
  /** Of its latest announcement by pubsub. */
  session = ''
  sequence = 0
  /** Why the last attempt to get its entries fell short. */
  trouble: string | undefined
  /** Whether its entries are not taken, since it has not passed the guard. */
  ignored = false
  /** Why it does not serve the log to this node. */
  refusal: Fault | undefined
  /** Why it does not take this node's entries. */
  declined: Fault | undefined
  /** How far it is with linked content, if it keeps that. */
  content: ContentReport | undefined
  /** Raised to make its link ask for the heads, or be tried again at once. */
  readonly asked: Flag = new Flag()
  readonly #context: Context

  constructor(id: string, context: Context) {
    this.id = id
    this.scope = context.scope.child()
    this.#context = context
  }

  announce(heads: readonly string[], ticket: number): void {
    this.heads = heads
    this.answered = Math.max(this.answered, Math.min(ticket, this.#context.ticket))
    this.#context.changed.ring()
  }

  /** It has announced its heads on a stream. */
  told({ heads, length, ticket, content, declined }: MessageOf<'heads'>): void {
    const full = declined?.code === 'ERR_QUOTA' ? declined.reason : content?.code === 'ERR_QUOTA' && content.problem
    // A writer may never look at the status, and must not take its data for safe.
    if (full && this.declined?.code !== 'ERR_QUOTA' && this.content?.code !== 'ERR_QUOTA') {
      this.#context.report(new HashloomError('ERR_QUOTA', full), this.id)
    }
    Object.assign(this, { link: 'hashloom', length, content, declined, refusal: undefined })
    this.announce(heads, ticket)
  }

  troubled(trouble: string | undefined): void {
    if (this.trouble === trouble) return
    this.trouble = trouble
    this.#context.changed.ring()
  }

  /** What has arrived is applied even if the peer leaves meanwhile. */
  async ingest(blocks: readonly Uint8Array[]): Promise<IngestResult> {
    const { replica, scope, progress } = this.#context
    progress.received += blocks.length
    return this.noted(await replica.ingest(blocks, { from: this.id, signal: scope.signal }))
  }

  noted(result: IngestResult): IngestResult {
    const [refusal] = result.refused
    if (refusal) {
      this.#context.report(new HashloomError(refusal.code, refusalText(refusal)), this.id)
      this.troubled(refusalText(refusal))
    } else if (result.applied > 0) this.troubled(undefined)
    if (result.staged.length > 0) this.#context.staged()
    return result
  }
}

import { type GuardPass, type GuardRefusal, HashloomError, messageOf, type ReplicaGuard } from '@hashloom/interface'
import { turns } from '@hashloom/tasks'
import type { Context } from '../context.ts'
import { Chore } from '../flow/chore.ts'
import { MAX_OPAQUE, type MessageOf, sentence } from '../stream/frames.ts'
import type { Line } from './line.ts'

/** What the two ends have shown each other on this stream. It outlasts the closing of a log that is still served. */
export interface Credentials {
  nonce?: Uint8Array
  theirNonce?: Uint8Array
  proof?: Uint8Array
  /** Set while the peer has a pass. */
  member?: string | undefined
  /** The reason that the peer was last given, so that a change of the log does not show in a repeated refusal. */
  refusal?: string | undefined
}

export interface GateListener {
  /** Whether the peer refuses this node. */
  readonly refused: boolean
  /** The peer has gained or lost its pass. */
  passed(present: boolean): void
}

/** Challenges one peer of a guarded log, answers its challenge, and keeps the verdict as new as the log. */
export class Gate {
  readonly #context: Context
  readonly #guard: ReplicaGuard
  readonly #line: Line
  readonly #shown: Credentials
  readonly #listener: GateListener
  /** Proving takes turns with judging, so the peer has our proof before anything that our verdict lets through. */
  readonly #inTurn = turns()
  readonly #reviewing: Chore
  #pass: GuardPass | undefined
  /** The length of the log at the last verdict. Undefined if that is out of date for another reason. */
  #judgedAt: number | undefined
  #toProve = false

  constructor(context: Context, guard: ReplicaGuard, line: Line, shown: Credentials, listener: GateListener) {
    this.#context = context
    this.#guard = guard
    this.#line = line
    this.#shown = shown
    this.#listener = listener
    this.#reviewing = new Chore(context, line.scope, () => this.admitted())
    if (shown.proof) this.#reviewing.request()
  }

  get busy(): boolean {
    return this.#reviewing.busy
  }

  /** Challenges the peer, unless that is done. */
  start(): void {
    if (this.#shown.nonce) return
    const nonce = crypto.getRandomValues(new Uint8Array(32))
    this.#shown.nonce = nonce
    this.#context.spawn(this.#line.scope, () => this.#line.send({ type: 'challenge', nonce }))
  }

  receive(message: MessageOf<'challenge' | 'proof'>): void {
    this.start()
    if (message.type === 'challenge') {
      this.#shown.theirNonce = message.nonce.slice()
      this.#toProve = true
    } else {
      this.#shown.proof = message.proof.slice()
      this.#judgedAt = undefined
    }
    this.#reviewing.request()
  }

  /** The log has changed, or what the guard goes by. */
  changed(): void {
    this.#judgedAt = undefined
    this.#toProve ||= this.#listener.refused
    this.#reviewing.request()
  }

  /** Whether the peer may read the log, as it was at some moment after this call. */
  admitted(): Promise<boolean> {
    return this.#inTurn(async () => {
      if (this.#toProve) await this.#prove()
      // A commit can be read before it is announced, so the length is compared as well.
      const { length } = await this.#context.replica.stat()
      if (this.#shown.proof && length !== this.#judgedAt) {
        this.#judgedAt = length
        await this.#judge(this.#shown.proof)
      }
      return this.#pass !== undefined
    })
  }

  async #prove(): Promise<void> {
    const { network, report } = this.#context
    const nonce = this.#shown.theirNonce
    this.#toProve = false
    if (!nonce) return
    // An empty proof is refused, which tells the peer not to wait for one.
    let proof: Uint8Array = new Uint8Array()
    try {
      const made = await this.#guard.prove({ prover: network.pubsub.id, verifier: this.#line.peer, nonce })
      if (made.length > MAX_OPAQUE) throw new HashloomError('ERR_LIMIT', `a proof has more than ${MAX_OPAQUE} bytes`)
      proof = made
    } catch (error) {
      report(error)
    }
    await this.#line.send({ type: 'proof', proof })
  }

  async #judge(proof: Uint8Array): Promise<void> {
    const shown = this.#shown
    const verdict = await this.#verdict(proof).catch((error): GuardRefusal => {
      this.#context.report(
        new HashloomError('ERR_DENIED', `its proof cannot be checked: ${messageOf(error)}`),
        this.#line.peer,
      )
      this.#judgedAt = undefined
      return { reason: 'the proof cannot be checked' }
    })
    if (this.#line.scope.ended) {
      this.#pass = undefined
      return
    }
    const had = this.#pass !== undefined
    this.#pass = 'reason' in verdict ? undefined : verdict
    shown.member = this.#pass?.member
    if (had !== (this.#pass !== undefined)) this.#listener.passed(!had)
    const reason = 'reason' in verdict ? sentence(verdict.reason) : undefined
    if (reason === shown.refusal) return
    shown.refusal = reason
    if (reason === undefined) return
    let room = MAX_OPAQUE
    const blocks = ((verdict as GuardRefusal).blocks ?? []).filter(({ length }) => {
      room -= length + 8
      return room >= 0
    })
    await this.#line.send({ type: 'refused', code: 'ERR_DENIED', reason, blocks })
  }

  async #verdict(proof: Uint8Array): Promise<GuardPass | GuardRefusal> {
    if (this.#pass) return (await this.#pass.recheck()) ?? this.#pass
    const challenge = { prover: this.#line.peer, verifier: this.#context.network.pubsub.id, nonce: this.#shown.nonce! }
    const { replica } = this.#context
    const before = (await replica.stat()).length
    const verdict = await this.#guard.check(proof, challenge)
    if ('reason' in verdict || (await replica.stat()).length === before) return verdict
    return (await verdict.recheck()) ?? verdict
  }
}

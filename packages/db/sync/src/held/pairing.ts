import type { Exchange, Memory } from '../exchange/exchange.ts'
import type { Line } from '../exchange/line.ts'
import { Scope } from '../flow/scope.ts'
import { faultOf, type Message } from '../stream/frames.ts'

/** The trunk, as one of its logs sees it. */
export interface Carrier extends Pick<Line, 'peer' | 'heard' | 'frameSize' | 'fail'> {
  send(message: Message, pairing: Pairing, scope: Scope): Promise<void>
}

/** The heads of a log at one moment. */
export interface Summary {
  /** Joined by commas. */
  readonly heads: string
  readonly length: number | undefined
  /** Whether a peer with the same heads needs to hear nothing more. */
  readonly shown: boolean
}

/** The log, as one of its pairings sees it. */
export interface Paired {
  paired(pairing: Pairing): void
  unpaired(pairing: Pairing, reason: Error | undefined): void
  /** Opens the log if it is closed, which gives each pairing an exchange. */
  wake(): Promise<void>
}

/** These lose their meaning when the log is closed, so they are no reason to open it. */
const STALE: ReadonlySet<Message['type']> = new Set(['offer', 'done', 'total', 'stop', 'part'])

class SharedLine implements Line {
  readonly scope: Scope
  readonly #carrier: Carrier
  readonly #pairing: Pairing

  constructor(carrier: Carrier, pairing: Pairing, scope: Scope) {
    this.scope = scope
    this.#carrier = carrier
    this.#pairing = pairing
  }

  get peer(): string {
    return this.#carrier.peer
  }

  get heard(): number {
    return this.#carrier.heard
  }

  get frameSize(): number {
    return this.#carrier.frameSize
  }

  send(message: Message): Promise<void> {
    return this.#carrier.send(message, this.#pairing, this.scope)
  }

  fail(error: Error): void {
    this.#carrier.fail(error)
  }
}

/** One log that this node and one peer both hold. It lasts while a server closes and opens the log. */
export class Pairing {
  /** What the peer knows the log by. */
  readonly tag: Uint8Array
  readonly memory: Memory
  /** Set while the log is open. */
  exchange: Exchange | undefined
  readonly #carrier: Carrier
  readonly #log: Paired
  #state: 'new' | 'begun' | 'ended' = 'new'
  /** Messages that wait for the log to be opened. */
  #waiting: { readonly message: Message; readonly release: () => void }[] | undefined

  constructor(carrier: Carrier, log: Paired, tag: Uint8Array, { heads, length, shown }: Summary) {
    this.tag = tag
    // The peer is taken to have the same heads, since one of the two speaks up if it has not.
    this.memory = { told: heads, length: shown ? length : undefined }
    this.#carrier = carrier
    this.#log = log
  }

  get peer(): string {
    return this.#carrier.peer
  }

  begin(): void {
    if (this.#state !== 'new') return
    this.#state = 'begun'
    this.#log.paired(this)
  }

  end(reason?: Error): void {
    if (this.#state === 'begun') this.#log.unpaired(this, reason)
    this.#state = 'ended'
  }

  /** For an exchange, which lasts as long as `scope`. */
  line(scope: Scope): Line {
    return new SharedLine(this.#carrier, this, scope)
  }

  /** Has both sides announce their heads. It never rejects. */
  async meet(): Promise<void> {
    try {
      if (!this.exchange) await this.#log.wake()
    } catch (error) {
      return this.#refuse(error)
    }
    await this.exchange?.meet().catch(() => {})
  }

  /** Part of a large frame has come. */
  arriving(): void {
    this.exchange?.arriving()
  }

  receive(message: Message, release: () => void): void {
    if (this.#waiting) this.#waiting.push({ message, release })
    else if (this.exchange) this.exchange.receive(message, release)
    else if (STALE.has(message.type)) release()
    else {
      this.#waiting = [{ message, release }]
      void this.#deliver()
    }
  }

  async #deliver(): Promise<void> {
    try {
      await this.#log.wake()
    } catch (error) {
      // Two that cannot open the log must not go on telling each other.
      if (this.#waiting!.some(({ message }) => message.type !== 'refused')) this.#refuse(error)
    }
    const waiting = this.#waiting!
    this.#waiting = undefined
    for (const { message, release } of waiting) {
      if (this.exchange) this.exchange.receive(message, release)
      else release()
    }
  }

  #refuse(error: unknown): void {
    if (this.#state === 'ended') return
    const { code, reason } = faultOf(error)
    this.memory.told = undefined
    // A guard's refusal may be lifted, and so is waited out. This one is not.
    const refusal = { code: code === 'ERR_DENIED' ? 'ERR_UNSUPPORTED' : code, reason, blocks: [] } as const
    void this.#carrier.send({ type: 'refused', ...refusal }, this, new Scope())
  }
}

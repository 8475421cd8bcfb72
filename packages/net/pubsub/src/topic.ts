import type { PubSubMessage, TopicListener, Validation } from '@hashloom/interface'

/** How a transport reports what happens on one topic. None of these throws. */
export interface TopicSink {
  /** Asks every validator. Call it before `deliver`, and before passing the message on. */
  validate(message: PubSubMessage): Validation | Promise<Validation>
  /** Hands a message that was accepted to the topic's listeners. */
  deliver(message: PubSubMessage): void
  /** Validates and then delivers, in the order of the calls. Resolves to whether the message was accepted. */
  receive(message: PubSubMessage): Promise<boolean>
  /** Saying the same twice does no harm. */
  join(peer: string): void
  /** Says that a peer is no longer on the topic. */
  leave(peer: string): void
}

export interface Member {
  readonly listener: TopicListener
  readonly emitSelf: boolean
}

/** The local listeners of one topic, and the peers that they have been told about. */
export class Topic implements TopicSink {
  readonly members: Set<Member> = new Set()
  readonly #peers = new Set<string>()
  readonly #onError: (error: unknown) => void
  #last: Promise<unknown> = Promise.resolve()

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError
  }

  add(member: Member): void {
    this.members.add(member)
    for (const peer of [...this.#peers]) this.#call(() => member.listener.join?.(peer))
  }

  validate(message: PubSubMessage): Validation | Promise<Validation> {
    const validators = [...this.members].filter(({ listener }) => listener.validate !== undefined)
    return validators.length === 0 ? 'accept' : verdict(validators, message)
  }

  deliver(message: PubSubMessage): void {
    this.#each(({ listener }) => listener.message(message))
  }

  /** Delivers what this node published. */
  echo(message: PubSubMessage): void {
    this.#each(({ listener, emitSelf }) => emitSelf && listener.message(message))
  }

  receive(message: PubSubMessage): Promise<boolean> {
    const accepted = this.#last.then(async () => {
      if ((await this.validate(message)) !== 'accept') return false
      this.deliver(message)
      return true
    })
    this.#last = accepted
    return accepted
  }

  join(peer: string): void {
    if (this.#peers.has(peer)) return
    this.#peers.add(peer)
    this.#each(({ listener }) => listener.join?.(peer))
  }

  leave(peer: string): void {
    if (this.#peers.delete(peer)) this.#each(({ listener }) => listener.leave?.(peer))
  }

  #each(call: (member: Member) => unknown): void {
    for (const member of [...this.members]) if (this.members.has(member)) this.#call(() => call(member))
  }

  #call(call: () => unknown): void {
    try {
      const result = call()
      if (result instanceof Promise) result.catch(this.#onError)
    } catch (error) {
      this.#onError(error)
    }
  }
}

async function verdict(validators: readonly Member[], message: PubSubMessage): Promise<Validation> {
  try {
    for (const { listener } of validators) {
      const result = await listener.validate!(message)
      if (result !== 'accept') return result === 'ignore' ? 'ignore' : 'reject'
    }
    return 'accept'
  } catch {
    // Throwing on bytes that do not parse is an ordinary way to refuse them.
    return 'reject'
  }
}

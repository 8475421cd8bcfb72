import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'

// biome-ignore lint/suspicious/noExplicitAny: parsed JSON, whose shape the test checks
type Answer = any

export interface Conversation {
  hear(): Promise<Answer>
  ask(order: unknown): Promise<Answer>
  kill(): Promise<unknown>
}

/** Talks to a program that answers each line of JSON with one. */
export function conversation(child: ChildProcess): Conversation {
  // That it has ended shows when its answer is read.
  child.stdin!.on('error', () => {})
  const lines = createInterface(child.stdout!)[Symbol.asyncIterator]()
  async function hear(): Promise<Answer> {
    const { value, done } = await lines.next()
    if (done) throw new Error(`${child.spawnargs.join(' ')} has ended`)
    return JSON.parse(value)
  }
  return {
    hear,
    ask(order) {
      child.stdin!.write(`${JSON.stringify(order)}\n`)
      return hear()
    },
    kill: async () => child.kill('SIGKILL') && once(child, 'exit'),
  }
}

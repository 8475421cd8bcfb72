import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import { expect, onTestFinished } from 'vitest'

/** A line of JSON with which a script acknowledges a write. */
export interface Said {
  readonly kind: string
  readonly name: string
  readonly step: number
  readonly detail?: string
}

export interface Life {
  readonly after: string
  readonly delay: number
  /** A command that runs the script, such as `IN_CONTAINER`. */
  readonly within?: readonly string[] | undefined
  /** It is suspended at its moment, as by Ctrl-Z, and killed when this resolves. */
  readonly whileSuspended?: (() => Promise<void>) | undefined
}

/** Starts a script, and kills it `delay` ms after it has acknowledged a write of this kind. Returns all that it did. */
export async function runAndKill(
  script: string,
  args: readonly string[],
  { after, delay, within = [], whileSuspended }: Life,
): Promise<Said[]> {
  const [program, ...words] = [...within, process.execPath, script, ...args]
  // In a group of its own, so that a signal reaches it inside a container too.
  const child = spawn(program!, words, { stdio: ['ignore', 'pipe', 'inherit'], detached: true })
  async function end(): Promise<void> {
    await setTimeout(delay)
    try {
      if (whileSuspended !== undefined) process.kill(-child.pid!, 'SIGSTOP')
      await whileSuspended?.()
    } finally {
      child.kill('SIGKILL')
    }
  }
  onTestFinished(() => void child.kill('SIGKILL'))
  const exit = once(child, 'exit')
  const said: Said[] = []
  let ended: Promise<void> | undefined
  for await (const line of createInterface(child.stdout)) {
    said.push(JSON.parse(line))
    if (said.at(-1)!.kind === after) ended ??= end()
  }
  await ended
  expect((await exit)[1]).toBe('SIGKILL')
  return said
}

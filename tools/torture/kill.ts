import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { expect, onTestFinished } from 'vitest'

/** A line of JSON with which a script acknowledges a write. */
export interface Said {
  readonly kind: string
  readonly name: string
  readonly step: number
  readonly detail?: string
}

/** Starts a script, and kills it `delay` ms after it has acknowledged a write of this kind. Returns all that it did. */
export async function runAndKill(
  script: string,
  args: readonly string[],
  { after, delay }: { readonly after: string; readonly delay: number },
): Promise<Said[]> {
  const child = spawn(process.execPath, [script, ...args], { stdio: ['ignore', 'pipe', 'inherit'] })
  onTestFinished(() => void child.kill('SIGKILL'))
  const exit = once(child, 'exit')
  const said: Said[] = []
  let timer: NodeJS.Timeout | undefined
  for await (const line of createInterface(child.stdout)) {
    said.push(JSON.parse(line))
    if (said.at(-1)!.kind === after && timer === undefined) timer = setTimeout(() => child.kill('SIGKILL'), delay)
  }
  expect((await exit)[1]).toBe('SIGKILL')
  return said
}

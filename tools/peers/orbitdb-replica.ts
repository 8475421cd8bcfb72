import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { npmPeer, peerNode } from './install.ts'

export interface OrbitDbReplica {
  /** Its libp2p address, and the id and hash of its identity. */
  readonly address: string
  readonly id: string
  readonly hash: string
  /** Calls a method of `orbitdb/replica.mjs`. */
  call<Result = unknown>(method: string, ...args: unknown[]): Promise<Result>
  stop(): Promise<void>
}

/** A real OrbitDB node in a process of its own, which listens on loopback and dials only what it is told to. */
export async function startOrbitDb(directory: string): Promise<OrbitDbReplica> {
  const child = spawn(peerNode(), [join(npmPeer('orbitdb'), 'replica.mjs'), directory])
  const waiting = new Map<number, (result: unknown, error?: string) => void>()
  let output = ''
  let calls = 0
  child.stderr.on('data', (chunk) => {
    output += chunk
  })
  child.stdin.on('error', () => {})
  createInterface({ input: child.stdout }).on('line', (line) => {
    // OrbitDB logs refused entries to standard output.
    const [id, result, error] = line.startsWith('[') ? JSON.parse(line) : []
    waiting.get(id)?.(result, error)
    waiting.delete(id)
  })
  const exited = once(child, 'close').then(() => {
    for (const settle of waiting.values()) settle(undefined, `OrbitDB has exited:\n${output}`)
  })

  const call = <Result>(...request: unknown[]): Promise<Result> =>
    new Promise((resolve, reject) => {
      if (child.exitCode !== null) throw new Error(`OrbitDB has exited:\n${output}`)
      waiting.set(++calls, (result, error) => (error ? reject(new Error(error)) : resolve(result as Result)))
      child.stdin.write(`${JSON.stringify([calls, ...request])}\n`)
    })

  const stop = (): Promise<void> => {
    child.stdin.end()
    return exited
  }
  return { ...(await call<{ address: string; id: string; hash: string }>('self')), call, stop }
}

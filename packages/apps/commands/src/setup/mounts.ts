import { isAbsolute, resolve } from 'node:path'
import { type Mount, mount } from '@hashloom/fuse'
import { HashloomError, messageOf } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { turns } from '@hashloom/tasks'
import { createVfs } from '@hashloom/vfs'
import type { Log } from '../log.ts'

export interface MountRequest {
  readonly directory: string
  /** A directory of the view. */
  readonly from: string
  readonly metadata?: boolean | undefined
}

export interface KuboPaths {
  readonly IPFS?: string | undefined
  readonly IPNS?: string | undefined
  readonly MFS?: string | undefined
}

interface Host {
  node(): Promise<HashloomNode>
  readonly log: Log
  readonly directory: string | undefined
}

/** The paths that are given, or else all three where Kubo has them. */
export function kuboPaths(given: KuboPaths): KuboPaths {
  return Object.values(given).some(Boolean) ? given : { IPFS: '/ipfs', IPNS: '/ipns', MFS: '/mfs' }
}

export function requestsOf(paths: KuboPaths): MountRequest[] {
  return Object.entries(paths).flatMap(([name, directory]) =>
    directory ? { directory, from: `/${name.toLowerCase()}` } : [],
  )
}

function keyOf(directory: string): string {
  if (isAbsolute(directory)) return resolve(directory)
  throw new HashloomError('ERR_INVALID', `${JSON.stringify(directory)} is not an absolute path`)
}

/** The mounts of a daemon. */
export class Mounts {
  readonly #mounts = new Map<string, Mount>()
  readonly #inTurn = turns()
  #closed = false

  /** Makes all of them, or none. */
  add(host: Host, requests: readonly MountRequest[]): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#closed) throw new HashloomError('ERR_CLOSED', 'the daemon is stopping')
      const made: Mount[] = []
      try {
        for (const request of requests) made.push(await this.#mount(host, request))
      } catch (error) {
        await Promise.all(made.map((each) => each.unmount({ force: true })))
        throw error
      }
    })
  }

  async #mount({ node, log, directory: disk }: Host, { directory, from, metadata }: MountRequest): Promise<Mount> {
    const key = keyOf(directory)
    const old = this.#mounts.get(key)
    if (await old?.isMounted()) throw new HashloomError('ERR_EXISTS', `${JSON.stringify(key)} is mounted already`)
    await old?.unmount()
    const vfs = createVfs(await node(), { metadata })
    const onError = (error: unknown): void => log.write('daemon', 'warn', `mount ${key}: ${messageOf(error)}`)
    const binding = process.env.HASHLOOM_FUSE_NATIVE || undefined
    const made = await mount(vfs, key, { from, binding, disk, onError }).catch(async (error) => {
      await vfs.close()
      throw error
    })
    this.#mounts.set(key, made)
    made.closed
      .then(() => {
        if (this.#mounts.get(key) === made) this.#mounts.delete(key)
        return vfs.close()
      })
      .catch(onError)
    return made
  }

  async remove(directory: string): Promise<void> {
    const found = this.#mounts.get(keyOf(directory))
    if (found === undefined) {
      throw new HashloomError('ERR_NOT_FOUND', `this daemon has mounted nothing on ${JSON.stringify(directory)}`)
    }
    await found.unmount()
  }

  async close(): Promise<void> {
    this.#closed = true
    await this.#inTurn(() => Promise.all([...this.#mounts.values()].map((each) => each.unmount({ force: true }))))
  }
}

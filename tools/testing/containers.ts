// Stand-ins for containers and small disks, made of Linux's namespaces. They need no root where users may have those.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { rmSync, statfsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { temporaryDirectory } from './temporary.ts'

const UNSHARE = ['unshare', ...(process.getuid?.() === 0 ? [] : ['--map-root-user'])]

/** Put before a command, this runs it as process 1 of a container, which ends when `unshare` does. */
export const IN_CONTAINER: readonly string[] = [...UNSHARE, '--pid', '--fork', '--mount-proc', '--kill-child']

/** Put before a command, this runs it on a network of its own, which has no way out. */
export const IN_OWN_NETWORK: readonly string[] = [...UNSHARE, '--net']

export const canMakeContainers: boolean = spawnSync(IN_CONTAINER[0]!, [...IN_CONTAINER.slice(1), 'true']).status === 0

/** The path of a file system in memory, of this size, which is mounted in a namespace until the running test ends. */
export async function smallDisk(mebibytes: number): Promise<string> {
  const mountPoint = temporaryDirectory()
  const script = `mount -t tmpfs -o size=${mebibytes}m none "$0" && echo && exec cat`
  const holder = spawn(UNSHARE[0]!, [...UNSHARE.slice(1), '--mount', 'sh', '-c', script, mountPoint], {
    stdio: ['pipe', 'pipe', 'inherit'],
  })
  onTestFinished(() => void holder.stdin.end())
  await once(holder.stdout, 'data')
  return `/proc/${holder.pid}/root${mountPoint}`
}

export function freeBytes(disk: string): number {
  const { bsize, bavail } = statfsSync(disk)
  return bsize * bavail
}

/** Makes a file of its own on a `smallDisk` so large that at most `free` bytes are left. */
export function fillDisk(disk: string, free = 0): void {
  const path = join(disk, 'filler')
  rmSync(path, { force: true })
  try {
    writeFileSync(path, new Uint8Array(Math.max(0, freeBytes(disk) - free)))
  } catch (error) {
    // Another process has taken some of the space meanwhile.
    if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error
  }
}

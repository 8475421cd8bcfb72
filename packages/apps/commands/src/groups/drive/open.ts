import { setTimeout as sleep } from 'node:timers/promises'
import { HashloomError, hasCode } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import type { CommandContext } from '../../context.ts'
import { catchUp } from '../db-sync.ts'

export type Drive = Awaited<ReturnType<HashloomNode['drive']>>

export const PEER_OPTION = {
  peer: { type: 'strings', help: 'Connect to this address, and wait until its changes are here' },
} as const

/** How long a connected peer that was not named gets to say what it has. It may not have the drive at all. */
const GRACE_MS = 2000
const PATIENCE = '30s'

async function hasPeer(drive: Drive, signal: AbortSignal): Promise<boolean> {
  for (const end = Date.now() + GRACE_MS; Date.now() < end; await sleep(50, undefined, { signal })) {
    if ((await drive.status()).peers.length > 0) return true
  }
  return false
}

/** A name never creates a drive here, so a slip of the finger is an error. */
async function findDrive(node: HashloomNode, target: string): Promise<string> {
  if (/^\s*\/?orbitdb\//.test(target)) return target
  const named = (await node.databases.list()).filter(({ name, type }) => name === target && type === 'drive')
  if (named.length === 1) return named[0]!.address
  const name = JSON.stringify(target)
  if (named.length === 0) {
    throw new HashloomError(
      'ERR_NOT_FOUND',
      `there is no drive named ${name}; give an address, or make it with 'hashloom drive create'`,
    )
  }
  throw new HashloomError(
    'ERR_INVALID',
    `${named.length} drives are named ${name}; give an address: ${named.map(({ address }) => address).join(', ')}`,
  )
}

export interface DriveTarget {
  readonly drive: string
  readonly peer?: readonly string[] | undefined
  readonly create?: boolean | undefined
  /** Waits a little for peers that are connected already. */
  readonly wait?: boolean | undefined
}

/** Opens a drive, with what its peers have. Close it afterwards. */
export async function openDrive(
  { node: openNode, signal }: CommandContext,
  { drive: target, peer = [], create, wait }: DriveTarget,
): Promise<Drive> {
  const node = await openNode()
  const { network } = node
  if (peer.length > 0 && network === undefined)
    throw new HashloomError('ERR_OFFLINE', "--peer needs the network; start it with 'hashloom daemon'")
  await Promise.all(peer.map((address) => network!.connect(address, { signal })))
  const found = await findDrive(node, target).catch((error) =>
    create && hasCode(error, 'ERR_NOT_FOUND') ? target : Promise.reject(error),
  )
  const drive = await node.drive(found, { signal })
  try {
    if (peer.length > 0 || (wait && network?.peers().length && (await hasPeer(drive, signal)))) {
      for await (const _ of catchUp(drive, false, PATIENCE, signal));
    }
    return drive
  } catch (error) {
    await drive.close()
    throw error
  }
}

import { setTimeout as sleep } from 'node:timers/promises'
import { HashloomError, hasCode } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { deviceName } from '../../config/mirrors.ts'
import type { CommandContext } from '../../context.ts'
import { encryptionOf, inCliWords } from '../db/open.ts'
import { catchUp } from '../db-sync.ts'

export type Drive = Awaited<ReturnType<HashloomNode['drive']>>

export const DRIVE_ARG = { help: 'The name of a local drive, or an address' } as const

export const PEER_OPTION = {
  peer: { type: 'strings', help: 'Connect to this address, and wait until its changes are here' },
} as const

type Passwords = Parameters<typeof encryptionOf>[0]

export const DRIVE_KEY_OPTIONS = {
  password: {
    type: 'string',
    help: 'Encrypts names and CIDs, but not file contents. Prefer $HASHLOOM_DB_PASSWORD',
  },
  'entry-password': {
    type: 'string',
    help: 'Encrypts whole entries, but not file contents. Prefer $HASHLOOM_DB_ENTRY_PASSWORD',
  },
} as const

/** Said whenever a password goes with a command that makes or fills a drive. */
export const CONTENTS_WARNING: string =
  "Warning: file contents are NOT encrypted. The password only hides the drive's list of files from peers. " +
  "Anyone who has a file's CID or the root CID, or who can read this repository, can read the files and their names. " +
  "'hashloom drive create --access=members' makes a drive that is private."

export function hasPassword({ password, 'entry-password': whole }: Passwords): boolean {
  return password !== undefined || whole !== undefined
}

/** How long a connected peer that was not named gets to say what it has. It may not have the drive at all. */
const GRACE_MS = 2000
const PATIENCE = '30s'

async function hasPeer(drive: Drive, signal: AbortSignal): Promise<boolean> {
  for (const end = Date.now() + GRACE_MS; Date.now() < end; await sleep(50, undefined, { signal })) {
    if ((await drive.status()).peers.length > 0) return true
  }
  return false
}

/** The addresses of the local drives of this name. */
export async function drivesNamed(node: HashloomNode, target: string): Promise<string[]> {
  const databases = await node.databases.list()
  return databases.filter(({ name, type }) => name === target && type === 'drive').map(({ address }) => address)
}

/** A name never creates a drive here, so a slip of the finger is an error. */
async function findDrive(node: HashloomNode, target: string): Promise<string> {
  if (/^\s*\/?orbitdb\//.test(target)) return target
  const named = await drivesNamed(node, target)
  if (named.length === 1) return named[0]!
  const name = JSON.stringify(target)
  if (named.length === 0) {
    throw new HashloomError(
      'ERR_NOT_FOUND',
      `there is no drive named ${name}; give an address, or make it with 'hashloom drive create'`,
    )
  }
  throw new HashloomError(
    'ERR_INVALID',
    `${named.length} drives are named ${name}; give an address: ${named.join(', ')}`,
  )
}

export interface DriveTarget extends Passwords {
  readonly drive: string
  readonly peer?: readonly string[] | undefined
  readonly create?: boolean | undefined
  /** Waits a little for peers that are connected already. */
  readonly wait?: boolean | undefined
}

/** Opens a drive, with what its peers have. Close it afterwards. */
export async function openDrive(
  { node: openNode, signal, config }: Pick<CommandContext, 'node' | 'signal' | 'config'>,
  { drive: target, peer = [], create, wait, ...keys }: DriveTarget,
): Promise<Drive> {
  const node = await openNode()
  const { network } = node
  if (peer.length > 0 && network === undefined)
    throw new HashloomError('ERR_OFFLINE', "--peer needs the network; start it with 'hashloom daemon'")
  await Promise.all(peer.map((address) => network!.connect(address, { signal })))
  const found = await findDrive(node, target).catch((error) =>
    create && hasCode(error, 'ERR_NOT_FOUND') ? target : Promise.reject(error),
  )
  const drive = await node
    .drive(found, { encryption: await encryptionOf(keys), device: deviceName(config), signal })
    .catch(inCliWords)
  try {
    if (peer.length > 0 || (wait && network?.peers().length && (await hasPeer(drive, signal)))) {
      for await (const _ of catchUp(drive, { wait: PATIENCE, network, signal }));
    }
    return drive
  } catch (error) {
    await drive.close()
    throw error
  }
}

import { decodeValue } from '@hashloom/cbor'
import { type Database, type OpenOptions, parseAddress } from '@hashloom/database'
import { hasCode, type Repository } from '@hashloom/interface'
import { chooseHistory, type Held, type Joining, type JoiningHost } from '@hashloom/members/joining'
import { checkProtection } from '@hashloom/protection'
import { inScope } from '@hashloom/scopes'
import { onAbort, pause } from '@hashloom/tasks'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import type { JoinOptions } from '../api/databases.ts'
import type { HashloomNode } from '../api/node.ts'
import type { Opening } from '../context.ts'
import { MEMBERS } from './members.ts'

const FIRST_PAUSE_MS = 200
const LONGEST_PAUSE_MS = 4000

export async function openHeld(
  repository: Repository,
  open: Opening,
  address: string,
  { definition, signal }: Parameters<JoiningHost['open']>[1] = {},
): Promise<Held> {
  if (definition === undefined) return open(address, { anyType: true, create: false, signal })
  const isPrivate = MEMBERS.isPrivate!(decodeValue(definition.settings.bytes))
  const lease = await (isPrivate ? inScope(repository, address) : repository).lease({ signal })
  try {
    await lease.putMany([definition.manifest, definition.settings], { signal })
    return await open(address, { anyType: true, signal })
  } finally {
    await lease.release()
  }
}

/** Nobody gives the manifest of a private database for its CID alone, so its members are asked beside the usual ways. */
export async function openAnywhere(
  repository: Repository,
  load: () => Promise<Joining>,
  open: Opening,
  target: string,
  options: OpenOptions,
): Promise<Database> {
  const { path: address, hash } = parseAddress(target)
  if (await repository.blocks.has(CID.parse(hash, base58btc))) return open(target, options)
  const [usual, asking, failed] = [new AbortController(), new AbortController(), new AbortController()]
  const stopListening = onAbort(options.signal, () => {
    for (const each of [usual, asking]) each.abort(options.signal!.reason)
  })
  const opening = open(target, { ...options, signal: usual.signal })
  void opening
    .then(
      () => asking.abort(),
      (error) => hasCode(error, 'ERR_NOT_FOUND') || asking.abort(),
    )
    .then(() => failed.abort())
  try {
    for (let wait = FIRST_PAUSE_MS; ; wait = Math.min(wait * 4, LONGEST_PAUSE_MS)) {
      await pause(wait, failed.signal)
      const isLast = failed.signal.aborted
      if (asking.signal.aborted) return await opening
      const held = await (await load()).openAsMember(address, { signal: asking.signal }).catch((error) => {
        if (!asking.signal.aborted) throw error
      })
      if (held) {
        usual.abort()
        return await opening.catch(() => open(target, options)).finally(() => held.close())
      }
      if (isLast) return await opening
    }
  } catch (error) {
    usual.abort(error)
    await opening.then((db) => db.close()).catch(() => {})
    throw error
  } finally {
    stopListening()
  }
}

export async function join(
  joining: Joining,
  node: Pick<HashloomNode, 'open' | 'keep'>,
  repository: Repository,
  invitation: string,
  given: JoinOptions = {},
): Promise<Database> {
  checkProtection('join', given)
  const { name, peers, onStatus, ...options } = given
  await chooseHistory(repository.datastore, invitation, options)
  const { address, keeper, held } = await joining.join(invitation, { name, peers, onStatus, signal: options.signal })
  try {
    return await (keeper ? node.keep(address, { signal: options.signal }) : node.open(address, options))
  } finally {
    await held.close()
  }
}

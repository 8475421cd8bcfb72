// Finds the way to read a Kubo: its folder, its daemon, or both.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { type AbortOptions, HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { importKey } from '@hashloom/keys'
import type { KuboOptions } from '@hashloom/kubo'
import { type KuboContents, kuboContents } from '@hashloom/kubo/contents'
import { decodeText } from '@hashloom/text'
import { base32 } from 'multiformats/bases/base32'
import { decoding, fileAt, namesIn, textAt } from '../disk.ts'
import { storedData } from './datastore.ts'
import type { KuboData, KuboKey, KuboSource } from './source.ts'

const ADDRESS = /^(https?:\/\/|\/(ip[46]|dns[46]?)\/[^/]+\/tcp\/)/
const KEY_FILE = 'key_'
const PROBE_MS = 10_000

type Options = KuboOptions & AbortOptions

export function openSource(place: string, options: Options): Promise<KuboSource> {
  return ADDRESS.test(place) ? fromAddress(place, options) : fromFolder(place, options)
}

async function fromAddress(address: string, options: Options): Promise<KuboSource> {
  const contents = kuboContents(address, options)
  async function load(): Promise<never> {
    throw new HashloomError(
      'ERR_UNSUPPORTED',
      "Kubo's RPC gives no private keys; give its folder in place of its address",
    )
  }
  return {
    data: servedData(contents),
    daemon: address,
    keys: (await contents.keys(options)).map(({ name }) => ({ name, load })),
    settings: await contents.config(options),
    swarmKey: undefined,
  }
}

async function fromFolder(directory: string, options: Options): Promise<KuboSource> {
  const path = join(directory, 'config')
  const config = textAt(path)
  if (config === undefined || !existsSync(join(directory, 'version'))) {
    const advice = "give the folder that holds Kubo's config and version, such as ~/.ipfs"
    throw new HashloomError('ERR_NOT_FOUND', `${directory} is not a Kubo repository; ${advice}`)
  }
  const { Identity, ...settings } = decoding(path, () => ({ ...JSON.parse(config) }))
  const daemon = await runningDaemon(directory, Identity?.PeerID, options)
  return {
    data: daemon === undefined ? storedData(directory) : servedData(kuboContents(daemon, options)),
    daemon,
    keys: [{ name: 'self', load: () => importKey(config) }, ...keysIn(join(directory, 'keystore'))],
    settings,
    swarmKey: fileAt(join(directory, 'swarm.key')),
  }
}

function keysIn(keystore: string): KuboKey[] {
  return namesIn(keystore)
    .filter((file) => file.startsWith(KEY_FILE))
    .map((file) => {
      const path = join(keystore, file)
      const name = decoding(`the name of ${path}`, () => base32.baseDecode(file.slice(KEY_FILE.length)))
      return { name: decodeText(name, `the name in ${path}`), load: () => importKey(fileAt(path)!) }
    })
}

/** A daemon that was killed leaves its `api` file. By now the port may be another's, even Hashloom's under that peer id. */
async function runningDaemon(directory: string, peerId: string, options: Options): Promise<string | undefined> {
  const address = textAt(join(directory, 'api'))
    ?.replace('/ip4/0.0.0.0/', '/ip4/127.0.0.1/')
    .replace('/ip6/::/', '/ip6/::1/')
  if (address === undefined || !ADDRESS.test(address)) return undefined
  try {
    const signal = AbortSignal.any([AbortSignal.timeout(PROBE_MS), ...(options.signal ? [options.signal] : [])])
    const { id, agent } = await kuboContents(address, options).identity({ signal })
    return id === peerId && /^(kubo|go-ipfs)\//.test(agent) ? address : undefined
  } catch (error) {
    options.signal?.throwIfAborted()
    if (!hasCode(error, 'ERR_DENIED')) return undefined
    const advice = 'stop that daemon, or give its secret in an authorization header'
    throw new HashloomError('ERR_DENIED', `${messageOf(error)}; ${advice}`, { cause: error })
  }
}

function servedData(contents: KuboContents): KuboData {
  return {
    blocks: {
      async *list(options) {
        for await (const cid of contents.cids(options)) {
          yield { place: `block ${cid}`, cid: () => cid, read: (own) => contents.block(cid, own) }
        }
      },
    },
    pins: contents.pins,
    filesRoot: contents.filesRoot,
    records: async (options) =>
      (await contents.keys(options)).map(({ id }) => ({ id, read: (own) => contents.record(id, own) })),
  }
}

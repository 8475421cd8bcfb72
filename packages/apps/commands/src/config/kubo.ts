// Takes over the settings of a Kubo repository.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { messageOf } from '@hashloom/interface'
import type { KuboRepository } from '@hashloom/migrate'
import { presetOptions } from '../setup/network.ts'
import { checkConfig } from './check.ts'
import { type Config, type ConfigTree, isTree, setValueAt, valueAt } from './config.ts'
import { defaultConfig } from './defaults.ts'
import { replaceFile } from './file.ts'
import { CONFIG_KEYS, knownKey } from './keys.ts'
import { memoryConfig } from './memory.ts'

type Note = (subject: string, message: string) => void

/** What can be listened on here: TCP and WebSockets. */
const LISTENER = /^\/ip[46]\/[^/]+\/tcp\/\d+(\/ws)?$/
/** What `ipfs init` listens on. */
const STOCK_LISTENER = /^\/(ip4\/0\.0\.0\.0|ip6\/::)\/(tcp|udp)\/4001(?!\/ws)(\/|$)/
/** Through RPC, these come without the secrets that guard them, and belong to another machine. */
const NEEDS_FOLDER = /^(Addresses|Discovery|Pinning)\./
/** Where and how Kubo stores, and the keys, which move by themselves. */
const NO_SETTING = /^(Identity|Datastore\.Spec)(\.|$)/

function isBlank(value: unknown): boolean {
  return (
    value === undefined ||
    value === null ||
    value === '' ||
    (typeof value === 'object' && Object.keys(value).length === 0)
  )
}

/** The keys that say something, and that Hashloom does not read. */
function unreadKeys(tree: ConfigTree, above = ''): string[] {
  return Object.entries(tree).flatMap(([name, value]) => {
    const key = above + name
    if (!value || isBlank(value) || NO_SETTING.test(key) || Object.hasOwn(CONFIG_KEYS, knownKey(key) ?? '')) return []
    return isTree(value) ? unreadKeys(value, `${key}.`) : [key]
  })
}

/** Kubo's value as it is to be here, or undefined. The public network stays something that the user asks for. */
function adapt(key: string, value: unknown, { swarmKey, hasFolder }: KuboRepository, note: Note): unknown {
  const skip = (why: string): undefined => void note(`setting ${key}`, `not taken: ${why}`)
  if (!hasFolder && NEEDS_FOLDER.test(key)) return skip("it is taken only from Kubo's folder")
  if (key === 'Discovery.MDNS.Enabled' && value === true && !swarmKey) {
    return skip("to find peers on the local network, run 'hashloom config profile apply local-discovery'")
  }
  if (key === 'Swarm.Transports.Network.QUIC' && value === true) return skip('here it needs a package of its own')
  if (key !== 'Addresses.Swarm' || !Array.isArray(value)) return value
  if (!swarmKey && value.every((address) => STOCK_LISTENER.test(address))) {
    return skip("Hashloom listens on loopback, until 'hashloom daemon --network=public'")
  }
  const others = value.filter((address) => !LISTENER.test(address))
  if (others.length > 0)
    note(`setting ${key}`, `taken without ${others.join(', ')}: only TCP and WebSockets are built in`)
  return value.filter((address) => LISTENER.test(address))
}

async function takeSwarmKey(config: Config, key: Uint8Array, note: Note): Promise<void> {
  const path = join(dirname(config.path!), 'swarm.key')
  if (!existsSync(path)) await replaceFile(path, key)
  else if (!readFileSync(path).equals(key)) return note('swarm.key', 'not taken: this repository has another')
  note('swarm.key', "this node is in Kubo's private network")
}

/** Sets each key that Hashloom reads and that is at its default here. Resolves to how many now have Kubo's value. */
export async function takeSettings(config: Config, kubo: KuboRepository, note: Note): Promise<number> {
  // First, or an interruption could leave a private network's addresses open to all.
  if (kubo.swarmKey) await takeSwarmKey(config, kubo.swarmKey, note)
  const defaults = defaultConfig()
  const isDefault = (key: string, value: unknown): boolean =>
    isBlank(value) || isDeepStrictEqual(value, valueAt(defaults, key))

  const wanted = new Map<string, unknown>()
  for (const key of Object.keys(CONFIG_KEYS)) {
    const given = valueAt(kubo.settings, key)
    const value = isDefault(key, given) ? undefined : adapt(key, given, kubo, note)
    if (value === undefined) continue
    try {
      const trial = defaultConfig()
      setValueAt(trial, key, value)
      await checkConfig(trial)
      presetOptions(memoryConfig(trial), {})
      wanted.set(key, value)
    } catch (error) {
      note(`setting ${key}`, `not taken: ${messageOf(error)}`)
    }
  }

  let count = 0
  await config.update((tree) => {
    for (const [key, value] of wanted) {
      if (isDefault(key, valueAt(tree, key))) setValueAt(tree, key, value)
      if (isDeepStrictEqual(valueAt(tree, key), value)) count++
      else note(`setting ${key}`, 'not taken: it is set here already')
    }
    return tree
  })
  const unread = unreadKeys(kubo.settings)
  if (unread.length > 0) note('settings that Hashloom does not have', unread.join(', '))
  return count
}
